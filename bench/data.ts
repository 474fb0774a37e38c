/** The benchmark's synthetic inputs. Each is made once, the same every time, and kept in `PINTAIL_BENCH_DATA`. */
import { existsSync, linkSync, mkdirSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { quoteText } from '../shared/sql/quote.ts';
import { connect } from './duckdb.ts';
import { FOLDER } from './settings.ts';

const READINGS_A_DAY = 95_000;

/** In GHCN's shape: day by day, 23,750 stations in 180 countries, most of them in one, with four elements each. */
function readings(year: number, days: number, firstDay = 0): string {
  return `
    SELECT CASE WHEN s % 3 > 0 THEN 'US' ELSE chr(65 + (s // 3 % 180 // 20)::INT) || chr(65 + (s // 3 % 20)::INT) END
             || 'C' || lpad((s * 37)::VARCHAR, 8, '0'),
           strftime(DATE '${year}-01-01' + day::INT, '%Y%m%d'),
           CASE i % 4 WHEN 0 THEN 'TMAX' WHEN 1 THEN 'TMIN' WHEN 2 THEN 'PRCP' ELSE ['SNOW', 'SNWD', 'TOBS', 'TAVG'][s % 4 + 1] END,
           CASE WHEN i % 4 < 2 THEN (noise % 700)::INT - 250 WHEN noise % 3 = 0 THEN (noise % 400)::INT ELSE 0 END,
           NULL, CASE WHEN noise % 997 = 0 THEN 'I' END, ['7', 'N', 'S', 'E'][s % 4 + 1], CASE WHEN s % 3 = 1 THEN '0700' END
    FROM (SELECT i, i // ${READINGS_A_DAY} AS day, i % ${READINGS_A_DAY} // 4 AS s, hash(i + ${year}) AS noise
          FROM range(${READINGS_A_DAY * firstDay}, ${READINGS_A_DAY * (firstDay + days)}) AS rows(i))`;
}

function numbers(columns: number, rows: number, value: (column: number) => string): string {
  const items = Array.from({ length: columns }, (_, column) => `${value(column)} AS x${column}`);
  return `SELECT ${items.join(', ')} FROM range(${rows}) AS rows(i)`;
}

const uniform = (seed: string): string => `(hash(${seed}) / 18446744073709551616)`;

const FILES = {
  'year.csv': [readings(2021, 365), 'FORMAT csv, HEADER false'],
  'year.csv.gz': [readings(2021, 365), 'FORMAT csv, HEADER false, COMPRESSION gzip'],
  'quarter.csv': [readings(2020, 90), 'FORMAT csv, HEADER false'],
  'tiny.csv': ['SELECT i % 7 AS k, i AS v FROM range(100) AS rows(i)', 'FORMAT csv'],
  // Ten overlapping clouds, so that the iterations do not end at once.
  'points.parquet': [
    numbers(
      8,
      10_000_000,
      (column) => `${uniform(`i % 10 * 8 + ${column}`)} + 3 * ${uniform(`i * 8 + ${column + 100}`)}`,
    ),
    'FORMAT parquet',
  ],
  'wide.parquet': [numbers(20, 1_000_000, (column) => uniform(`i * 20 + ${column}`)), 'FORMAT parquet'],
  // One account has half of the events.
  'events.parquet': [
    `SELECT i AS id, if(i % 2 = 0, 0, hash(i) % 6000000)::BIGINT AS account, (hash(i, 1) % 10000000)::BIGINT AS amount,
       TIMESTAMP '2024-01-01' + to_seconds(hash(i, 2) % 30000000) AS moment FROM range(50000000) AS rows(i)`,
    'FORMAT parquet',
  ],
  'accounts.parquet': ['SELECT i AS account, hash(i) AS owner FROM range(5000000) AS rows(i)', 'FORMAT parquet'],
} as const;

export function dataFile(name: keyof typeof FILES): Promise<string> {
  return makeOnce(join(FOLDER, name), FILES[name]);
}

/** A gzipped file for each of the year's first days. */
export async function dailyFiles(count: number): Promise<string[]> {
  const paths: string[] = [];
  for (let day = 0; day < count; day++) {
    const path = join(FOLDER, 'days', `${String(day).padStart(3, '0')}.csv.gz`);
    paths.push(await makeOnce(path, [readings(2021, 1, day), 'FORMAT csv, HEADER false, COMPRESSION gzip']));
  }
  return paths;
}

async function makeOnce(path: string, [query, options]: readonly [string, string]): Promise<string> {
  if (existsSync(path)) return path;
  console.error(`Making ${path}`);
  mkdirSync(dirname(path), { recursive: true });
  await (await connect()).run(`COPY (${query}) TO ${quoteText(`${path}.part`)} (${options})`);
  renameSync(`${path}.part`, path);
  return path;
}

/** A folder that holds the year `times` times over, as links. */
export async function repeatedYear(times: number): Promise<string> {
  const folder = join(FOLDER, `year-x${times}`);
  const year = await dataFile('year.csv');
  mkdirSync(folder, { recursive: true });
  for (let copy = 0; copy < times; copy++) {
    if (!existsSync(join(folder, `${copy}.csv`))) linkSync(year, join(folder, `${copy}.csv`));
  }
  return folder;
}
