/** One query, by a whole `pintail` process and by a whole process of one DuckDB, in turn. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { RunRecord } from '../../shared/protocol/record.ts';
import { quoteText } from '../../shared/sql/quote.ts';
import { connect } from '../duckdb.ts';
import { clearWork, median, type Timing, timeEngine, timePintail, WORK } from '../process.ts';
import { createViews } from './generate.ts';
import type { Query } from './queries.ts';

export interface Settings {
  readonly data: string;
  /** Where run records, and DuckDB's answers and times, are kept. */
  readonly results: string;
  readonly rounds: number;
  readonly reuseDuckdb: boolean;
  readonly timeoutSeconds: number;
  /** Passed on to `pintail sql`. */
  readonly flags: readonly string[];
}

export interface Measurement {
  /** The round of median time, or the slower of the middle two. */
  readonly pintail: Timing & { readonly record: RunRecord };
  readonly duckdbSeconds: number;
}

export async function measure({ name, sql, tables }: Query, settings: Settings): Promise<Measurement> {
  const fileOf = (suffix: string): string => join(settings.results, `${name}.${suffix}`);
  const [answer, times, out] = [fileOf('duckdb.parquet'), fileOf('duckdb.json'), join(WORK, 'out')];
  const statements = [...createViews(settings.data, tables), `COPY (${sql}) TO ${quoteText(answer)}`];
  const inputs = tables.flatMap((table) => ['--input', `${table}=${join(settings.data, table)}`]);

  const earlier = settings.reuseDuckdb && existsSync(times) ? JSON.parse(readFileSync(times, 'utf8')) : undefined;
  const reused = String(earlier?.statements) === String(statements);
  const seconds: number[] = reused ? earlier.seconds : [];
  const runs: Measurement['pintail'][] = [];
  for (let round = 0; round < settings.rounds; round++) {
    clearWork();
    if (!reused) {
      seconds.push(timeEngine('duckdb', statements).seconds);
      writeFileSync(times, JSON.stringify({ statements, seconds }));
    }
    const run = timePintail(['sql', sql, ...inputs, ...settings.flags, '--out', out], settings.timeoutSeconds);
    writeFileSync(fileOf(`run-${round + 1}.json`), JSON.stringify(run.record, null, 2));
    await checkAnswer(join(out, 'result', '*.parquet'), answer);
    runs.push(run);
  }
  const pintail = runs.sort((a, b) => a.seconds - b.seconds)[runs.length >> 1];
  if (!pintail) throw new Error('There must be at least one round.');
  return { pintail, duckdbSeconds: median(seconds) };
}

/** Rows are compared in any order, since the specification leaves ties open. Doubles may differ by a part in 10^9. */
async function checkAnswer(actualFiles: string, expectedFile: string): Promise<void> {
  const connection = await connect();
  const read = async (files: string) =>
    (await connection.runAndReadAll(`FROM ${quoteText(files)} ORDER BY ALL`)).getRowsJson();
  const [actual, expected] = [await read(actualFiles), await read(expectedFile)];
  connection.closeSync();
  if (actual.length !== expected.length) throw new Error(`${actual.length} rows, and DuckDB has ${expected.length}.`);
  // DuckDB writes a HUGEINT as a double, and Pintail as a decimal.
  const same = (a: unknown, b: unknown): boolean =>
    a !== null && typeof b === 'number' ? Math.abs(Number(a) - b) <= 1e-9 * Math.abs(b) : a === b;
  for (const [index, row] of expected.entries()) {
    if (row.every((value, column) => same(actual[index]?.[column], value))) continue;
    throw new Error(`A row is ${JSON.stringify(actual[index])}, and DuckDB's is ${JSON.stringify(row)}.`);
  }
}
