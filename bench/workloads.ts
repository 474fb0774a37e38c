import { join } from 'node:path';
import { quoteText } from '../shared/sql/quote.ts';
import heatWaves from '../studies/aemet/heat-waves/job.ts';
import { dataFile } from './data.ts';
import { READING_COLUMNS } from './settings.ts';

/** The same work for each engine. Each writes its answer as Parquet: Pintail to `<out>/<table>/`, the others to `out`. */
export interface Workload {
  readonly table: string;
  readonly pintail: readonly string[];
  readonly duckdb: (out: string) => readonly string[];
  readonly polars?: (out: string) => readonly string[];
}

export const DAILY_MAX = `
  SELECT left(station, 2) AS country, date, max(value) AS tmax FROM readings
  WHERE element = 'TMAX' AND qflag IS NULL GROUP BY left(station, 2), date`;

export const DISTINCT = `
  SELECT DISTINCT left(station, 2) AS country, date, element, value FROM readings
  WHERE element IN ('PRCP', 'SNOW', 'SNWD', 'TMAX', 'TMIN') AND qflag IS NULL`;

export const WINDOW = `
  SELECT station, element, date, value - lag(value) OVER (PARTITION BY station, element ORDER BY date) AS change FROM readings`;

/** `later` is added to a date such as 20210314. */
const joinTo = (later: number): string => `
  SELECT left(a.station, 2) AS country, a.element, count(*) AS pairs, sum(a.value - b.value) AS change
  FROM readings AS a JOIN (SELECT station, element, date + ${later} AS date, value FROM earlier) AS b
    ON a.station = b.station AND a.element = b.element AND a.date = b.date
  GROUP BY left(a.station, 2), a.element`;

/** Pintail is told the names alone: it finds the types itself, and checks every value against them. */
export function readingsInput(name: string, uri: string): string[] {
  const columns = Object.keys(READING_COLUMNS).join(',');
  return ['--input', `${name}=${uri}`, '--option', `${name}.header=false`, '--option', `${name}.columns=${columns}`];
}

function copy(query: string, out: string): string {
  return `COPY (${query}) TO ${quoteText(out)} (FORMAT parquet)`;
}

function overReadings(sql: string, files: Readonly<Record<string, string>>): Workload {
  const columns = Object.entries(READING_COLUMNS).map(([name, type]) => `${name}: '${type}'`);
  const inputs = Object.entries(files);
  return {
    table: 'result',
    pintail: ['sql', sql, ...inputs.flatMap(([name, path]) => readingsInput(name, path))],
    duckdb: (out) => [
      ...inputs.map(
        ([name, path]) =>
          `CREATE VIEW ${name} AS FROM read_csv(${quoteText(path)}, header = false, columns = {${columns}})`,
      ),
      copy(sql, out),
    ],
    polars: (out) => [sql, out, ...inputs.map(([name, path]) => `${name}=${path}`)],
  };
}

async function tiny(): Promise<Workload> {
  const path = await dataFile('tiny.csv');
  const sql = 'SELECT k, sum(v) AS total FROM tiny GROUP BY k';
  return {
    table: 'result',
    pintail: ['sql', sql, '--input', `tiny=${path}`],
    duckdb: (out) => [`CREATE VIEW tiny AS FROM ${quoteText(path)}`, copy(sql, out)],
    polars: (out) => [sql, out, `tiny=${path}`],
  };
}

/** On the real files, since it is their number that is hard. DuckDB runs the job's own SQL, and is told the columns. */
function heatWavesOn(data: string): Workload {
  const [daily, stations] = [join(data, 'aemet/daily'), join(data, 'aemet/aemetID.csv')];
  const params: Record<string, unknown> = heatWaves.params.parse({});
  const text = (...names: string[]): string => `columns = {${names.map((name) => `${name}: 'VARCHAR'`)}}`;
  const tables = Object.entries(heatWaves.tables({ params, inputs: {} })).map(
    ([name, sql]) => `CREATE TABLE ${name} AS ${String(sql).replace(/\$(\w+)/g, (_, key) => String(params[key]))}`,
  );
  return {
    table: 'by_province',
    pintail: ['run', heatWaves.name, '--input', `daily=${daily}`, '--input', `stations=${stations}`],
    duckdb: (out) => [
      `CREATE VIEW daily AS SELECT * REPLACE (fecha::DATE AS fecha) FROM read_json(${quoteText(`${daily}/*`)}, format = 'array', ${text('fecha', 'indicativo', 'nombre', 'provincia', 'tmax')})`,
      `CREATE VIEW stations AS FROM read_csv(${quoteText(stations)}, header = false, delim = ';', ${text('province', 'station', 'place')})`,
      ...tables,
      copy('FROM waves', `${out}.waves`),
      copy('FROM by_year', `${out}.years`),
      copy('FROM by_province', out),
    ],
  };
}

const year = async (): Promise<Record<string, string>> => ({ readings: await dataFile('year.csv') });

/** Undefined for one that cannot run here. */
export const WORKLOADS: Readonly<Record<string, () => Promise<Workload | undefined>>> = {
  aggregate: async () => overReadings(DAILY_MAX, await year()),
  distinct: async () => overReadings(DISTINCT, await year()),
  window: async () => overReadings(WINDOW, await year()),
  join: async () => overReadings(joinTo(10_000), { ...(await year()), earlier: await dataFile('quarter.csv') }),
  'self-join': async () => overReadings(joinTo(1), { ...(await year()), earlier: await dataFile('year.csv') }),
  'heat-waves': async () => (process.env.PINTAIL_DATA ? heatWavesOn(process.env.PINTAIL_DATA) : undefined),
  tiny,
};
