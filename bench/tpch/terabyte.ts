/** `npm run bench -- tpch --terabyte`: each query at scale factor 1,000 on AWS, modelled from its measured stages. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { KB } from '../../shared/bytes.ts';
import type { RunRecord } from '../../shared/protocol/record.ts';
import { formatDollars } from '../../shared/runs/cost.ts';
import { quoteList } from '../../shared/sql/quote.ts';
import { connect } from '../duckdb.ts';
import {
  athenaDollars,
  dollarsOf,
  formatSeconds,
  MAX_BUCKETS,
  SPLIT_SIZE,
  type Stage,
  secondsOf,
  shuffleStages,
} from '../model/run.ts';
import type { Settings } from './measure.ts';
import type { Query } from './queries.ts';

const TERABYTE_SCALE = 1000;

const CONCURRENCY = 1000;
/** Assumed, between a function and S3. The measured tasks read and wrote a local disk. */
const NETWORK_BYTES_PER_MS = 80 * KB;
/** Shuffled Parquet is taken to be this many times larger in memory, which is what sizes a reducer's share. */
const SHUFFLE_EXPANSION = 3;
/** Assumed: ranged requests for the column chunks of a Parquet split. */
const FETCHES_PER_SPLIT = 64;
/** A stage that reads less, such as the last of an aggregate into a few groups, is taken not to grow with the data. */
const MIN_GROWING_BYTES = 64 * KB;

/** From the records that the last measurement left in `results`. `scale` is the scale factor of `data`. */
export async function terabyte(
  queries: readonly Query[],
  { data, results }: Settings,
  scale: number,
): Promise<string[][]> {
  const measured = queries.map((query) => {
    const record: RunRecord = JSON.parse(readFileSync(join(results, `${query.name}.run-1.json`), 'utf8'));
    return { query, record };
  });
  const factor = TERABYTE_SCALE / scale;
  const columns = await compressedColumns(data, [...new Set(measured.flatMap(({ query }) => query.tables))]);
  const figures = measured.map(({ query, record }) => {
    const stages = stagesOf(record, factor);
    // Athena charges for the stored bytes of the columns that a query names. TPC-H's column names are all different.
    const words = new Set(query.sql.toLowerCase().match(/\w+/g));
    const scanned = columns.reduce((sum, { name, bytes }) => sum + (words.has(name) ? bytes * factor : 0), 0);
    return {
      name: query.name,
      tasks: stages.reduce((sum, { tasks }) => sum + tasks, 0),
      seconds: secondsOf(stages, CONCURRENCY),
      dollars: dollarsOf(stages, CONCURRENCY),
      athena: athenaDollars(scanned),
    };
  });
  const total = (figure: 'tasks' | 'seconds' | 'dollars' | 'athena'): number =>
    figures.reduce((sum, own) => sum + own[figure], 0);
  const all = {
    name: 'all',
    tasks: total('tasks'),
    seconds: total('seconds'),
    dollars: total('dollars'),
    athena: total('athena'),
  };
  return [
    ['query', 'tasks', '1,000 at once', 'cost', 'Athena'],
    ...[...figures, all].map(({ name, tasks, seconds, dollars, athena }) => [
      name,
      tasks.toLocaleString('en'),
      formatSeconds(seconds),
      ...[dollars, athena].map(formatDollars),
    ]),
  ];
}

/** Each stage's time and bytes grow with the data, and are shared out among tasks of the default size. */
function stagesOf({ stages }: RunRecord, factor: number): Stage[] {
  const counts = new Map<string, number>();
  return stages.flatMap((stage) => {
    const { role, reads } = stage;
    const growth = stage.bytesRead < MIN_GROWING_BYTES ? 1 : factor;
    const bytes = stage.bytesRead * growth * (role === 'mapper' ? 1 : SHUFFLE_EXPANSION);
    const isDivided = reads.some(({ mode }) => mode === 'split' || mode === 'shuffle');
    const tasks = isDivided
      ? Math.min(Math.ceil(bytes / SPLIT_SIZE) || 1, role === 'mapper' ? Infinity : MAX_BUCKETS)
      : 1;
    counts.set(stage.id, tasks);
    const ms = growth * (stage.ms + (stage.bytesRead + stage.bytes) / NETWORK_BYTES_PER_MS);
    const producers = (modes: readonly string[]): number =>
      reads
        .filter(({ mode }) => modes.includes(mode))
        .flatMap((read) => read.stages)
        .reduce((sum, id) => sum + (counts.get(id) ?? 1), 0);
    const shuffled = producers(['shuffle']);
    const work = { role, tasks, bytes, ms };
    if (shuffled > 0) return shuffleStages(work, shuffled, Math.min(Math.max(...counts.values()), MAX_BUCKETS));
    const fetches = role === 'mapper' ? tasks * FETCHES_PER_SPLIT : tasks;
    return [{ ...work, fetches: fetches + producers(['gather', 'split']) }];
  });
}

async function compressedColumns(data: string, tables: readonly string[]): Promise<{ name: string; bytes: number }[]> {
  const connection = await connect();
  const rows = await connection.runAndReadAll(`
    SELECT path_in_schema AS name, CAST(sum(total_compressed_size) AS DOUBLE) AS bytes
    FROM parquet_metadata(${quoteList(tables.map((table) => join(data, table, '*.parquet')))}) GROUP BY ALL`);
  connection.closeSync();
  return rows.getRowObjectsJson() as unknown as { name: string; bytes: number }[];
}
