/** The cost of one Lloyd iteration, with its turn of the coordinator, beside the same SQL in one process. */
import { join } from 'node:path';
import type { RunRecord, StageRecord } from '../shared/protocol/record.ts';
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

/** From the start of the first iteration to the start of what follows the last. */
function iterationSeconds({ stages }: RunRecord): number {
  const startOf = (stage: StageRecord): number =>
    Math.min(...stage.taskRecords.map((task) => Date.parse(task.startedAt)));
  const first = Math.min(...stages.filter((stage) => stage.name.includes('iterations 1 to')).map(startOf));
  return (Math.min(...stages.map(startOf).filter((start) => start > first)) - first) / 1000;
}

export async function kmeans(rounds: number): Promise<string[][]> {
  const path = await dataFile('points.parquet');
  const points = quoteText(path);
  const connection = await connect();
  const figures: { pintail: number; duckdb: number; whole: number }[] = [];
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
    figures.push({ pintail: iterationSeconds(record) / ITERATIONS, duckdb: duckdb / ITERATIONS, whole: seconds });
  }
  const of = (pick: (figure: (typeof figures)[number]) => number): string => median(figures.map(pick)).toFixed(2);
  return [
    [
      'each iteration',
      `${of(({ pintail }) => pintail)} s`,
      `${of(({ duckdb }) => duckdb)} s`,
      of(({ pintail, duckdb }) => pintail / duckdb),
    ],
    [`the whole run: reading, seeding, ${ITERATIONS} iterations, labelling`, `${of(({ whole }) => whole)} s`, '', ''],
  ];
}
