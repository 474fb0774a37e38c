import type { MeasureName } from './measures.ts';
import { PREVAILING_DAYS, prevailingMean } from './science/adaptive-comfort.ts';
import { byDay, DAY, HOUR, type Moment, momentOf, startOfDay, yearOf } from './science/calendar.ts';
import { moistAir, standardPressure } from './science/psychrometrics.ts';
import { mean, type Value } from './science/statistics.ts';
import { type Place, sunAt } from './science/sun.ts';
import { UTCI_WIND, utci } from './science/utci.ts';

/** A row of the table `series`, in its units. */
export type SeriesRow = { readonly time: number } & Readonly<Partial<Record<MeasureName, Value>>>;

export interface Hour extends Moment, Readonly<Record<MeasureName, Value>> {
  /** The running mean temperature of the week before. */
  readonly prevailing: Value;
}

export interface Setting {
  readonly place: Place | null;
  /** m */
  readonly height: Value;
  /** By how many °C sunshine raises the mean radiant temperature. */
  readonly solarGain: number;
}

/** The mean of what the original study took for Riverside, California. */
export const DEFAULT_SOLAR_GAIN = 11.5;

/** Every hour from the year's first day with a row to its last, so that a missing hour is there as a gap. */
export function hoursOf(series: readonly SeriesRow[], year: number, setting: Setting): Hour[] {
  const rows = new Map(series.filter(({ time }) => yearOf(time) === year).map((row) => [row.time, row]));
  if (rows.size === 0) return [];
  const [first, last] = [startOfDay(Math.min(...rows.keys())), startOfDay(Math.max(...rows.keys()))];
  const days = byDay(series.filter(({ time }) => time >= first - PREVAILING_DAYS * DAY && time < last));
  const meanOn = (day: number): Value => mean(days.get(day)?.map((row) => row.dry_bulb ?? null) ?? []);

  const hours: Hour[] = [];
  for (let day = first; day <= last; day += DAY) {
    const prevailing = prevailingMean(
      Array.from({ length: PREVAILING_DAYS }, (_, age) => meanOn(day - (age + 1) * DAY)),
    );
    for (let time = day; time < day + DAY; time += HOUR) {
      hours.push({ ...momentOf(time), ...measuresOf(rows.get(time) ?? { time }, setting), prevailing });
    }
  }
  return hours;
}

function measuresOf(row: SeriesRow, { place, height, solarGain }: Setting): Record<MeasureName, Value> {
  const { dry_bulb: air = null, humidity = null, station_pressure = null } = row;
  const { wind_speed: kmh = null, precipitation: cm = null } = row;
  const wind = kmh === null ? null : kmh / 3.6;
  // A row stands for the whole hour that it begins.
  const sun = place && sunAt(place, row.time + HOUR / 2);
  const sunshine = sun && (sun.elevation > 0 ? solarGain : 0);
  const isKnown = air !== null && humidity !== null;
  const moist = isKnown ? moistAir(air, humidity, station_pressure ?? standardPressure(height ?? 0)) : null;
  const felt = (gain: Value, wind: Value): Value =>
    isKnown && gain !== null && wind !== null ? utci({ air, radiant: air + gain, wind, humidity }) : null;
  return {
    dry_bulb: air,
    wet_bulb: row.wet_bulb ?? null,
    dew_point: row.dew_point ?? null,
    humidity,
    humidity_ratio: moist?.humidityRatio ?? null,
    vapour_pressure: moist?.vapourPressure ?? null,
    enthalpy: moist?.enthalpy ?? null,
    wind_speed: wind,
    wind_direction: wind === 0 ? null : (row.wind_direction ?? null),
    visibility: row.visibility ?? null,
    precipitation: cm === null ? null : cm * 10,
    station_pressure,
    sea_level_pressure: row.sea_level_pressure ?? null,
    altimeter: row.altimeter ?? null,
    sun_elevation: sun?.elevation ?? null,
    sun_azimuth: sun?.azimuth ?? null,
    utci_sun_wind: felt(sunshine, wind),
    utci_sun: felt(sunshine, UTCI_WIND.min),
    utci_wind: felt(0, wind),
    utci_sheltered: felt(0, UTCI_WIND.min),
  };
}

/** The months, from 1, in which each year has a row. Years are in order. */
export function monthsByYear(series: readonly SeriesRow[]): Map<number, Set<number>> {
  const years = new Map<number, Set<number>>();
  for (const { time } of series) {
    const year = yearOf(time);
    years.set(year, (years.get(year) ?? new Set<number>()).add(momentOf(time).month));
  }
  return new Map([...years].sort(([a], [b]) => a - b));
}
