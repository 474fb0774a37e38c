/** A whole k-means run and its parts, and one Lloyd iteration beside the same work as SQL in one process. */
import { join } from 'node:path';
import type { RunRecord, TaskRecord } from '../shared/protocol/record.ts';
import { quoteText } from '../shared/sql/quote.ts';
import { dataFile } from './data.ts';
import { connect } from './duckdb.ts';
import { clearWork, median, timeEngine, timePintail, WORK } from './process.ts';

const K = 10;
const ITERATIONS = 8;
const FEATURES = Array.from({ length: 8 }, (_, index) => `x${index}`);

export const KMEANS_HEADER = ['k-means', 'Pintail', 'DuckDB', '× DuckDB'];

/** Assigns every point to its nearest centre, and gives the new centres and the inertia. */
function iteration(points: string, centers: readonly (readonly number[])[]): string {
  const costs = centers.map(
    (center, at) =>
      `${FEATURES.map((x, i) => `(${x} - ${center[i]}::DOUBLE) * (${x} - ${center[i]}::DOUBLE)`).join(' + ')} AS d${at}`,
  );
  const nearest = `CASE ${centers.map((_, at) => `WHEN d${at} = cost THEN ${at}`).join(' ')} END`;
  return `
    SELECT ${nearest} AS cluster, count(*) AS size, sum(cost) AS inertia, ${FEATURES.map((x) => `avg(${x}) AS ${x}`)}
    FROM (SELECT *, least(${centers.map((_, at) => `d${at}`)}) AS cost FROM (SELECT *, ${costs} FROM ${points})) GROUP BY 1`;
}

/** Each part of a run begins with the first stage whose name matches, and lasts until the next part begins. */
const PARTS = {
  'storing the rows and points': /scan/,
  "finding the features' ranges": /profile/,
  'counting copies of points': /hashes/,
  'drawing candidates': /draw candidates/,
  'weighing candidates': /weigh candidates/,
  [`${ITERATIONS} iterations`]: /iterations 1 to/,
  'labelling and writing': /label/,
};

/** In the order of `PARTS`. */
function secondsOfParts({ stages }: RunRecord): number[] {
  const startOf = (task: TaskRecord): number => Date.parse(task.startedAt);
  const starts = Object.values(PARTS).map((pattern) => {
    const tasks = stages.filter(({ name }) => pattern.test(name)).flatMap((stage) => stage.taskRecords);
    if (tasks.length === 0) throw new Error(`k-means: no stage is named like ${pattern}.`);
    return Math.min(...tasks.map(startOf));
  });
  const end = Math.max(...stages.flatMap((stage) => stage.taskRecords).map((task) => startOf(task) + task.ms));
  return starts.map((start, index) => ((starts[index + 1] ?? end) - start) / 1000);
}

export async function kmeans(rounds: number): Promise<string[][]> {
  const path = await dataFile('points.parquet');
  const points = quoteText(path);
  const connection = await connect();
  const figures: { pintail: number; duckdb: number; whole: number; parts: number[] }[] = [];
  for (let round = 0; round < rounds; round++) {
    clearWork();
    const params = { k: K, features: FEATURES, standardize: false, maxIterations: ITERATIONS, tolerance: 0 };
    const flags = Object.entries(params).flatMap(([key, value]) => ['--param', `${key}=${value}`]);
    const { record, seconds } = timePintail([
      'run',
      'kmeans',
      '--input',
      `points=${path}`,
      ...flags,
      '--out',
      join(WORK, 'out'),
    ]);

    const centers = (
      await connection.runAndReadAll(`SELECT ${FEATURES} FROM '${WORK}/out/centers/*.parquet'`)
    ).getRows() as number[][];
    const sql = iteration(points, centers);
    const [[inertia] = []] = (await connection.runAndReadAll(`SELECT sum(inertia) FROM (${sql})`)).getRows();
    const history = record.clusterings?.[0]?.iterations ?? [];
    // The final centres are one step on from the last inertia, so they must be no worse, and about as good.
    const share = Number(inertia) / (history.at(-1)?.inertia ?? 0);
    if (history.length !== ITERATIONS || !(share > 0.99 && share <= 1 + 1e-9))
      throw new Error(`k-means: DuckDB finds ${share} of the inertia.`);

    const duckdb = timeEngine('duckdb', Array(ITERATIONS + 1).fill(sql)).seconds - timeEngine('duckdb', [sql]).seconds;
    const parts = secondsOfParts(record);
    const iterations = parts[Object.keys(PARTS).indexOf(`${ITERATIONS} iterations`)] as number;
    figures.push({ pintail: iterations / ITERATIONS, duckdb: duckdb / ITERATIONS, whole: seconds, parts });
  }
  const of = (pick: (figure: (typeof figures)[number]) => number): string => median(figures.map(pick)).toFixed(2);
  return [
    [
      'each iteration',
      `${of(({ pintail }) => pintail)} s`,
      `${of(({ duckdb }) => duckdb)} s`,
      of(({ pintail, duckdb }) => pintail / duckdb),
    ],
    ['the whole run', `${of(({ whole }) => whole)} s`, '', ''],
    ...Object.keys(PARTS).map((name, index) => [`- ${name}`, `${of(({ parts }) => parts[index] as number)} s`, '', '']),
    [
      '- starting and publishing',
      `${of(({ whole, parts }) => parts.reduce((rest, part) => rest - part, whole))} s`,
      '',
      '',
    ],
  ];
}
