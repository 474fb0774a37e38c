/** Queries that one task could not hold, run with little memory. Each answer is checked against one DuckDB process. */
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { launch } from '../client/follow.ts';
import { createLocalRunner } from '../client/local/runner.ts';
import { failureOf } from '../client/run-error.ts';
import { formatBytes, GB, MB } from '../shared/bytes.ts';
import type { RunRecord } from '../shared/protocol/record.ts';
import { withTable } from '../shared/runs/results.ts';
import { quoteText } from '../shared/sql/quote.ts';
import { dataFile } from './data.ts';
import { connect } from './duckdb.ts';
import { clearWork, WORK } from './process.ts';

const HEADER = ['query', 'stages', 'tasks', 'divided', 'most read by a task', 'peak memory', 'time'];
const LIMITS = { memoryBytes: 512 * MB, diskBytes: 2 * GB };

const digest = (query: string): string => `SELECT count(*), sum(hash(*COLUMNS(*))) FROM (${query})`;

const QUERIES: Readonly<Record<string, string>> = {
  rank: digest('SELECT id, rank() OVER w, sum(amount) OVER w FROM events WINDOW w AS (ORDER BY amount)'),
  moving: digest(`
    SELECT id, lag(amount) OVER w, max(amount) OVER (w ROWS 99 PRECEDING) FROM events WINDOW w AS (ORDER BY moment, id)`),
  ties: digest('SELECT account, row_number() OVER (ORDER BY account) FROM events'),
  quantiles: 'SELECT median(amount), quantile_disc(moment, [0.01, 0.99])::VARCHAR FROM events',
  frequencies: 'SELECT mode(amount // 7), count(DISTINCT moment) FROM events',
  'hot-key': digest('SELECT id, owner FROM events JOIN accounts USING (account)'),
  'hot-key-outer': digest('SELECT id, owner FROM accounts LEFT JOIN events USING (account)'),
};

export async function smallTasks(only: string | undefined): Promise<string[][]> {
  const inputs = { events: await dataFile('events.parquet'), accounts: await dataFile('accounts.parquet') };
  const queries = Object.entries(QUERIES).filter(([name]) => only === undefined || name === only);
  const rows = [HEADER];
  const answers: unknown[] = [];
  for (const [name, sql] of queries) {
    console.error(`Running ${name}`);
    clearWork();
    const runner = createLocalRunner({ home: join(WORK, 'home'), limits: LIMITS, keepScratch: true });
    const start = performance.now();
    const record = await launch(runner, { sql, inputs, concurrency: 1 }).ended;
    const seconds = (performance.now() - start) / 1000;
    const [table] = record.tables;
    if (record.status !== 'succeeded' || !table) throw failureOf(record);
    if (record.stages.some(({ fallback }) => fallback)) throw new Error(`${name} fell back to one task.`);
    answers.push(
      await withTable(runner.runtime, table, async ({ connection }, query) =>
        (await connection.runAndReadAll(query)).getRowsJson(),
      ),
    );
    rows.push([name, ...figuresOf(record), `${seconds.toFixed(0)} s`]);
    console.error(rows.at(-1)?.join(' | '));
  }

  // Afterwards, since its memory would count as the tasks'.
  const duckdb = await connect();
  await duckdb.run(`SET memory_limit = '3GB'; SET temp_directory = ${quoteText(join(WORK, 'spill'))}`);
  for (const [name, file] of Object.entries(inputs)) await duckdb.run(`CREATE VIEW ${name} AS FROM ${quoteText(file)}`);
  for (const [index, [name, sql]] of queries.entries()) {
    const expected = (await duckdb.runAndReadAll(sql)).getRowsJson();
    if (!isDeepStrictEqual(answers[index], expected))
      throw new Error(`${name} gave ${answers[index]}, not ${expected}.`);
  }
  clearWork();
  return rows;
}

function figuresOf({ stages }: RunRecord): string[] {
  const tasks = stages.flatMap(({ taskRecords }) => taskRecords);
  const most = (figure: 'bytesRead' | 'peakMemoryBytes'): string =>
    formatBytes(Math.max(...tasks.map((task) => task[figure])));
  const divided = new Set(
    stages.flatMap(({ id, taskRecords }) =>
      taskRecords.flatMap((task) => (task.id.includes('.') ? `${id}/${task.id.split('.')[0]}` : [])),
    ),
  );
  return [
    String(stages.length),
    String(tasks.length),
    String(divided.size),
    most('bytesRead'),
    most('peakMemoryBytes'),
  ];
}
