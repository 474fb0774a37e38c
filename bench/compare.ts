/** Pintail beside one DuckDB process and Polars, taken in turn so that the machine's moods fall on all alike. */
import { join } from 'node:path';
import { formatBytes } from '../shared/bytes.ts';
import { quoteText } from '../shared/sql/quote.ts';
import { connect } from './duckdb.ts';
import { clearWork, median, type Timing, timeEngine, timePintail, WORK } from './process.ts';
import type { Workload } from './workloads.ts';

export const COMPARISON_HEADER = ['workload', 'tasks', 'Pintail', 'DuckDB', 'Polars', '× DuckDB', '× Polars'];

export async function compare(name: string, workload: Workload, rounds: number): Promise<string[]> {
  const timings: Record<'pintail' | 'duckdb' | 'polars', Timing[]> = { pintail: [], duckdb: [], polars: [] };
  const [own, floor, rival] = [join(WORK, 'out'), join(WORK, 'duckdb.parquet'), join(WORK, 'polars.parquet')];
  let tasks = '';
  for (let round = 0; round < rounds; round++) {
    clearWork();
    const { record, ...timing } = timePintail([...workload.pintail, '--out', own]);
    timings.pintail.push(timing);
    timings.duckdb.push(timeEngine('duckdb', workload.duckdb(floor)));
    if (workload.polars) timings.polars.push(timeEngine('polars', workload.polars(rival)));
    tasks =
      record.stages.length > 4
        ? `${record.stages.reduce((sum, stage) => sum + stage.tasks, 0)}`
        : record.stages.map((stage) => stage.tasks).join(' + ');
  }
  const expected = await checksum(floor);
  for (const answer of [join(own, workload.table, '*.parquet'), ...(workload.polars ? [rival] : [])]) {
    if ((await checksum(answer)) !== expected) throw new Error(`${name}: ${answer} differs from DuckDB's answer.`);
  }

  const ratio = (others: readonly Timing[]): string =>
    others.length === 0
      ? ''
      : median(others.map((other, round) => (timings.pintail[round]?.seconds ?? 0) / other.seconds)).toFixed(2);
  return [name, tasks, ...Object.values(timings).map(summarise), ratio(timings.duckdb), ratio(timings.polars)];
}

export function summarise(timings: readonly Timing[]): string {
  if (timings.length === 0) return '';
  const of = (figure: keyof Timing): number => median(timings.map((timing) => timing[figure]));
  return `${of('seconds').toFixed(2)} s, ${of('cpuSeconds').toFixed(1)} CPU s, ${formatBytes(of('peakBytes'))}`;
}

/** Of all rows, in any order. Numbers are compared to nine digits, whatever their type. */
export async function checksum(files: string): Promise<string> {
  const connection = await connect();
  const rows = `read_parquet(${quoteText(files)})`;
  const columns = (await connection.runAndReadAll(`DESCRIBE FROM ${rows}`)).getRowObjectsJson();
  const values = columns.map(({ column_name: name, column_type: type }) =>
    /INT|DOUBLE|DECIMAL/.test(String(type)) ? `round("${name}"::DOUBLE, 9)` : `"${name}"`,
  );
  return String(
    (
      await connection.runAndReadAll(
        `SELECT count(*), sum(hash([${values.map((value) => `hash(${value})`)}]::VARCHAR)) FROM ${rows}`,
      )
    ).getRowsJson(),
  );
}
