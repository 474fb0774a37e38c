import { type InputDefinition, type TableContext, z } from 'pintail';

/** The columns of a cleaned hour besides `wban`, `time` and `wind_direction`, which is an angle and averages apart. */
export const MEASURES = [
  'dry_bulb',
  'wet_bulb',
  'dew_point',
  'humidity',
  'visibility',
  'station_pressure',
  'sea_level_pressure',
  'altimeter',
  'precipitation',
  'wind_speed',
] as const;

export const asPublished = z
  .boolean()
  .default(false)
  .describe('Treat wind direction as a plain number, as the study did, so that 350° and 10° give 180°');

/** In CSV, an id may look like a number. */
export const cleanedHourly: InputDefinition = {
  description: 'The table `hourly` of qclcd-clean',
  types: { wban: 'VARCHAR', time: 'TIMESTAMP' },
};

export type Input = TableContext['inputs'][string];

export const has = (input: Input, name: string): boolean =>
  input?.columns.some((column) => column.name.toLowerCase() === name.toLowerCase()) ?? false;

/** Every measure as a number, though a CSV file may have it empty throughout or not at all. */
export const measuresOf = (hourly: Input): string =>
  [...MEASURES, 'wind_direction'].map((name) => `${has(hourly, name) ? name : 'NULL'}::DOUBLE AS ${name}`).join(', ');

/** NOAA writes a calm as a wind from 0°. */
export const DIRECTION = 'if(wind_direction = 0 AND coalesce(wind_speed, 0) = 0, NULL, wind_direction)';

/** An angle above 0° and up to 360°, which is how NOAA writes north. */
export const bearing = (degrees: string): string => `round(360 - (720 - round(${degrees}, 6)) % 360, 6)`;

/** An aggregate: the direction of the mean unit vector, or NULL where the winds cancel out. */
export function meanDirection(degrees: string): string {
  const [east, north] = ['sin', 'cos'].map((component) => `avg(${component}(radians(${degrees})))`);
  return `CASE WHEN abs(${east}) + abs(${north}) > 1e-9 THEN ${bearing(`degrees(atan2(${east}, ${north}))`)} END`;
}
