import type { Quantity } from './units.ts';

const HEAT = ['#27408b', '#4a8fc4', '#a3d4e6', '#f9e9a2', '#f8b15c', '#dd5232', '#8a1126'];
const DAMP = ['#fbf0c0', '#bfe3b4', '#5fbcc0', '#2b83ba', '#24358a'];
const FORCE = ['#e6e8f7', '#b4c4e6', '#7c86c9', '#8547a5', '#4d0f5c'];
const LIGHT = ['#1d2b53', '#6b5b95', '#e2762d', '#ffe58a'];
/** Ends as it begins, since 0° and 360° are both north. */
const COMPASS = ['#3b62c4', '#4fb286', '#f0cf4c', '#d1495b', '#3b62c4'];

export interface Measure {
  readonly label: string;
  readonly quantity: Quantity;
  /** The ends of its global colour range, which is the same for every place. */
  readonly range: readonly [min: number, max: number];
  readonly colors: readonly string[];
  /** What a station must report for it to be known. */
  readonly needs: string;
}

function measure(
  label: string,
  quantity: Quantity,
  range: Measure['range'],
  colors: string[],
  needs?: string,
): Measure {
  return { label, quantity, range, colors, needs: needs ?? label.toLowerCase() };
}

const temperature = (label: string, needs?: string): Measure => measure(label, 'temperature', [-30, 45], HEAT, needs);
const MOIST = 'temperature and humidity';

export const MEASURES = {
  dry_bulb: temperature('Dry bulb temperature', 'temperature'),
  wet_bulb: temperature('Wet bulb temperature'),
  dew_point: temperature('Dew point'),
  humidity: measure('Relative humidity', 'percent', [0, 100], DAMP, 'humidity'),
  humidity_ratio: measure('Humidity ratio', 'moisture', [0, 25], DAMP, MOIST),
  vapour_pressure: measure('Vapour pressure', 'pressure', [0, 40], DAMP, MOIST),
  enthalpy: measure('Enthalpy', 'enthalpy', [-30, 100], HEAT, MOIST),
  wind_speed: measure('Wind speed', 'speed', [0, 16], FORCE),
  wind_direction: measure('Wind direction', 'angle', [0, 360], COMPASS),
  visibility: measure('Visibility', 'distance', [0, 20], DAMP.toReversed()),
  precipitation: measure('Precipitation', 'rain', [0, 10], DAMP),
  station_pressure: measure('Station pressure', 'pressure', [650, 1050], FORCE),
  sea_level_pressure: measure('Sea level pressure', 'pressure', [980, 1050], FORCE),
  altimeter: measure('Altimeter setting', 'pressure', [980, 1050], FORCE),
  sun_elevation: measure('Sun elevation', 'angle', [-90, 90], LIGHT, 'a position'),
  sun_azimuth: measure('Sun azimuth', 'angle', [0, 360], COMPASS, 'a position'),
  utci_sun_wind: temperature('UTCI in sun and wind', 'temperature, humidity, wind speed and a position'),
  utci_sun: temperature('UTCI in sun, out of the wind', 'temperature, humidity and a position'),
  utci_wind: temperature('UTCI in shade and wind', 'temperature, humidity and wind speed'),
  utci_sheltered: temperature('UTCI in shade, out of the wind', MOIST),
} as const;

export type MeasureName = keyof typeof MEASURES;

export const MEASURE_NAMES = Object.keys(MEASURES) as MeasureName[];

/** These average as angles, and have no lowest or highest. */
export const isBearing = (name: MeasureName): boolean => MEASURES[name].colors === COMPASS;
