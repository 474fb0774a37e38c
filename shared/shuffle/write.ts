import { createReadStream, createWriteStream } from 'node:fs';
import { rm, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { MB } from '../bytes.ts';
import { BUCKET, type Segment } from '../protocol/segment.ts';
import type { Column } from '../sql/column.ts';
import { quoteText } from '../sql/quote.ts';
import type { Session } from '../sql/session.ts';
import { encodeColumns } from '../sql/wire.ts';
import { measureSpans, type Spans } from './key-statistics.ts';
import { readParquet } from './read.ts';

/** Below this, a Parquet file's own cost outweighs that of reading rows meant for a neighbouring bucket. */
const MIN_SEGMENT_ROWS = 1024;

export interface Bucketing {
  /** SQL for a row's bucket. */
  readonly bucket: string;
  readonly buckets: number;
  /** Every task is expected to fill every bucket, so each can be written straight to a file of its own. */
  readonly dense?: boolean;
  /** SQL for the keys whose spans are wanted. */
  readonly spanned?: readonly string[];
}

export interface Written {
  readonly file: string;
  readonly segments: readonly Segment[];
  /** For spotting skew. */
  readonly fullestBucket?: { readonly bucket: number; readonly rows: number };
  readonly spans?: Spans;
}

type SpansIn = (files: readonly string[]) => Promise<Spans | undefined>;

/** Writes the query's rows, in order, as one segment. */
export async function writeWhole(session: Session, sql: string, columns: readonly Column[]): Promise<Written> {
  return writeFile(session, `SELECT ${encodeColumns(columns)} FROM (${sql})`, 1);
}

/** Writes the query's rows by bucket. Within a bucket they keep their order. */
export async function writeBuckets(
  session: Session,
  sql: string,
  columns: readonly Column[],
  { bucket, buckets, dense, spanned }: Bucketing,
): Promise<Written> {
  const spansIn: SpansIn = async (files) => spanned && measureSpans(session, readParquet(files, columns), spanned);
  const rows = `SELECT ${encodeColumns(columns)}, CAST(${bucket} AS INTEGER) AS ${BUCKET} FROM (${sql})`;
  if (dense) {
    const written = await writeFiles(session, `(${rows})`, 1, buckets, spansIn);
    const counts = new Map<number, number>();
    for (const { from, rows } of written.segments) counts.set(from, (counts.get(from) ?? 0) + rows);
    const [fullest] = [...counts].sort(([, a], [, b]) => b - a);
    return { ...written, fullestBucket: fullest && { bucket: fullest[0], rows: fullest[1] } };
  }

  // Holding the rows first costs a copy, and tells how many segments they are worth.
  await session.run(`CREATE OR REPLACE TABLE outgoing AS ${rows}`);
  const counts = await session.rows<{ bucket: number; rows: number }>(
    `SELECT ${BUCKET} AS bucket, CAST(count(*) AS DOUBLE) AS rows FROM outgoing GROUP BY ALL ORDER BY rows DESC, bucket`,
  );
  const total = counts.reduce((sum, { rows }) => sum + rows, 0);
  const width = Math.ceil(buckets / Math.max(Math.floor(total / MIN_SEGMENT_ROWS), 1));
  const written =
    width === buckets
      ? await writeFile(session, 'FROM outgoing', buckets, spansIn)
      : await writeFiles(session, 'outgoing', width, buckets, spansIn);
  await session.run('DROP TABLE outgoing');
  return { ...written, fullestBucket: counts[0] };
}

async function writeFile(session: Session, sql: string, buckets: number, spansIn?: SpansIn): Promise<Written> {
  const file = session.path('.parquet');
  const [copied] = await session.rows<{ Count: string }>(`COPY (${sql}) TO ${quoteText(file)} (FORMAT parquet)`);
  const rows = Number(copied?.Count);
  return {
    file,
    segments: rows === 0 ? [] : [{ from: 0, to: buckets, offset: 0, bytes: (await stat(file)).size, rows }],
    spans: await spansIn?.([file]),
  };
}

/** A Parquet file for every `width` buckets, joined end to end. */
async function writeFiles(
  session: Session,
  rows: string,
  width: number,
  buckets: number,
  spansIn: SpansIn,
): Promise<Written> {
  const copied = await session.rows<{ filename: string; count: string; file_size_bytes: string }>(`
    COPY (SELECT *, ${BUCKET} // ${width} AS segment FROM ${rows}) TO ${quoteText(session.path())}
    (FORMAT parquet, PARTITION_BY (segment), RETURN_STATS)`);
  // With many segments DuckDB may close one's file and begin another, numbered on from the first.
  const parts = copied.toSorted((a, b) => a.filename.localeCompare(b.filename, 'en', { numeric: true }));
  const spans = await spansIn(parts.map(({ filename }) => filename));

  const segments: Segment[] = [];
  const file = session.path('.shuffle');
  await pipeline(async function* () {
    let offset = 0;
    for (const { filename, count, file_size_bytes } of parts) {
      const from = Number(/segment=(\d+)[\\/][^\\/]+$/.exec(filename)?.[1]) * width;
      const bytes = Number(file_size_bytes);
      segments.push({ from, to: Math.min(from + width, buckets), offset, bytes, rows: Number(count) });
      offset += bytes;
      yield* createReadStream(filename, { highWaterMark: Math.min(bytes, MB) });
      await rm(filename);
    }
  }, createWriteStream(file));
  return { file, segments, spans };
}
