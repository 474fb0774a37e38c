import type { Station } from '../api.ts';
import { mean, meanAngle } from './science/statistics.ts';
import { type Place, type Position, standardTimeZone } from './science/sun.ts';

export type Located = Station & Position;

export const isLocated = (station: Station): station is Located =>
  Math.abs(station.latitude ?? Infinity) <= 90 && Math.abs(station.longitude ?? Infinity) <= 180;

/** `Telluride, CO`. NOAA writes names in capitals, and in LCD files ends them with the state and country. */
export function nameOf({ wban, name, state }: Station): string {
  if (!name) return `Station ${wban}`;
  const place = name
    .replace(/,? [A-Z]{2} US$/, '')
    .replace(/\p{L}[\p{L}']*/gu, (word) => (isInitials(word) ? word : word.charAt(0) + word.slice(1).toLowerCase()));
  return state ? `${place}, ${state}` : place;
}

const isInitials = (word: string): boolean => /^[^AEIOUY]{3,}$|^(AFB|AAF|NAS|AP)$/.test(word);

/** The stations' middle. Their hours are averaged by each one's own clock, so the zone is the mean zone. */
export function placeOf(stations: readonly Station[], year: number): Place | null {
  const located = stations.filter(isLocated);
  const latitude = mean(located.map((station) => station.latitude));
  const east = meanAngle(located.map((station) => station.longitude));
  const zones = located.map((station) => station.time_zone ?? standardTimeZone(station, year));
  if (latitude === null || east === null) return null;
  const longitude = east > 180 ? east - 360 : east;
  // Guam's +10 is −14 when it is averaged with Hawaii.
  const timeZone = mean(zones.map((zone) => zone - 24 * Math.round((zone - longitude / 15) / 24))) ?? 0;
  return { latitude, longitude, timeZone };
}

export function describePosition({ latitude, longitude }: Position): string {
  const degrees = (value: number, sides: string): string =>
    `${Math.abs(value).toFixed(2)}° ${sides[value < 0 ? 1 : 0]}`;
  return `${degrees(latitude, 'NS')}, ${degrees(longitude, 'EW')}`;
}

export const describeZone = ({ timeZone }: Place): string =>
  `UTC${timeZone < 0 ? '−' : '+'}${Number(Math.abs(timeZone).toFixed(2))}${(timeZone * 4) % 1 === 0 ? '' : ' on average'}`;
