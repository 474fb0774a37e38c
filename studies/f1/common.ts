import { type InputDefinition, z } from 'pintail';

/** The columns that any of the jobs reads, by file. */
const COLUMNS = {
  races: { raceId: 'INTEGER', year: 'INTEGER', round: 'INTEGER' },
  drivers: { driverId: 'INTEGER', code: 'VARCHAR', forename: 'VARCHAR', surname: 'VARCHAR' },
  constructors: { constructorId: 'INTEGER', name: 'VARCHAR' },
  results: {
    raceId: 'INTEGER',
    driverId: 'INTEGER',
    constructorId: 'INTEGER',
    grid: 'INTEGER',
    position: 'INTEGER',
    positionText: 'VARCHAR',
    positionOrder: 'INTEGER',
    points: 'DOUBLE',
    laps: 'INTEGER',
    rank: 'INTEGER',
    fastestLapTime: 'VARCHAR',
    statusId: 'INTEGER',
  },
  lap_times: { raceId: 'INTEGER', driverId: 'INTEGER', lap: 'INTEGER', position: 'INTEGER', milliseconds: 'INTEGER' },
  pit_stops: { raceId: 'INTEGER', driverId: 'INTEGER', milliseconds: 'INTEGER' },
  driver_standings: { raceId: 'INTEGER', driverId: 'INTEGER', position: 'INTEGER' },
  constructor_standings: { raceId: 'INTEGER', constructorId: 'INTEGER', position: 'INTEGER', wins: 'INTEGER' },
  status: { statusId: 'INTEGER', status: 'VARCHAR' },
} as const;

type Wanted = { readonly [File in keyof typeof COLUMNS]?: readonly (keyof (typeof COLUMNS)[File])[] };

/** The input `f1`. A folder needs only the files and columns that the job names here. */
export function ergast(wanted: Wanted): { f1: InputDefinition } {
  const tables = Object.entries(wanted).map(([table, names]: [string, readonly string[]]) => {
    const columns = Object.entries(COLUMNS[table as keyof Wanted]).filter(([name]) => names.includes(name));
    return [table, { file: `${table}.csv`, columns: Object.fromEntries(columns) }];
  });
  const description = `the folder of Ergast CSV files: ${Object.keys(wanted).join(', ')}`;
  return { f1: { description, header: true, null: ['\\N', ''], tables: Object.fromEntries(tables) } };
}

/** The parameters `from` and `to`, which have to be given unless there are defaults. */
export function period(defaults?: { from: number; to: number }): z.ZodObject<Record<'from' | 'to', z.ZodType<number>>> {
  const year = (value?: number): z.ZodType<number> => (value === undefined ? z.int() : z.int().default(value));
  return z
    .object({
      from: year(defaults?.from).describe('the first season'),
      to: year(defaults?.to).describe('the last season'),
    })
    .refine(({ from, to }) => from <= to, '"from" must not be after "to"');
}

export const RACES_OF_PERIOD = 'SELECT * FROM f1.races WHERE year BETWEEN $from AND $to';

/** The last round of each season in `races`. A season that has not reached it has no champion yet. */
export const FINALES = 'SELECT year, arg_max(raceId, round) AS raceId FROM races GROUP BY year';

/** Results also list those who failed to qualify (F), withdrew (W) or were excluded (E) before the start. */
export const STARTED = `(laps > 0 OR positionText NOT IN ('F', 'W', 'E'))`;

/** Each driver's laps of each race in `races`. A gain or a loss is a change of position from one lap to the next. */
export const RACE_LAPS = `
  SELECT raceId, driverId, sum(greatest(gain, 0)) AS gained, sum(greatest(-gain, 0)) AS lost,
         count(*) FILTER (position = 1) AS led
  FROM (SELECT raceId, driverId, position,
               coalesce(lag(position) OVER (PARTITION BY raceId, driverId ORDER BY lap) - position, 0) AS gain
        FROM f1.lap_times SEMI JOIN races USING (raceId))
  GROUP BY raceId, driverId`;

/**
 * The results of `races`, with the figures of `race_laps`. A driver with two results in a race has them on the better
 * one. They are 0 for a driver with no laps, and NULL in a race with no lap data.
 */
export const ENTRIES = `
  SELECT r.*, ${STARTED} AS started,
         ${['gained', 'lost', 'led'].map((name) => `coalesce(l.${name}, timed.zero) AS ${name}`).join(', ')}
  FROM (SELECT *, row_number() OVER (PARTITION BY raceId, driverId ORDER BY positionOrder, constructorId) AS nth
        FROM f1.results JOIN races USING (raceId)) r
  LEFT JOIN race_laps l ON l.raceId = r.raceId AND l.driverId = r.driverId AND r.nth = 1
  LEFT JOIN (SELECT DISTINCT raceId, 0 AS zero FROM race_laps) timed ON timed.raceId = r.raceId`;

/** Why a car stopped, for each status that is a retirement. Ergast names some eighty failed parts. */
export const RETIREMENTS = `
  SELECT statusId, CASE
    WHEN status IN ('Accident', 'Fatal accident', 'Collision', 'Collision damage', 'Spun off') THEN 'accident'
    WHEN status IN ('Retired', 'Withdrew', 'Not restarted', 'Stalled', 'Out of fuel', 'Safety', 'Safety concerns',
                    'Damage', 'Debris', 'Puncture', 'Tyre puncture',
                    'Physical', 'Injured', 'Injury', 'Eye injury', 'Illness', 'Driver unwell') THEN 'other'
    ELSE 'mechanical' END AS cause
  FROM f1.status
  WHERE status NOT LIKE '+%' AND status NOT LIKE 'Did not %'
    AND status NOT IN ('Finished', 'Lapped', 'Not classified', 'Disqualified', 'Excluded', 'Underweight', '107% Rule')`;

/** A select list of the means of some columns, under the same names. */
export function means(columns: readonly string[]): string {
  return columns.map((column) => `round(avg(${column}), 9) AS ${column}`).join(', ');
}
