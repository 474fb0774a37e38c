import { createReadStream, createWriteStream } from 'node:fs';
import { rm, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { MB } from '../bytes.ts';
import { sumOf } from '../numbers.ts';
import type { KeyStatistics } from '../protocol/key-statistics.ts';
import type { Segment } from '../protocol/segment.ts';
import { BUCKET, sizeInMemory } from '../protocol/segment.ts';
import type { Bucketing } from '../protocol/stage.ts';
import { quotePaths } from '../sources/paths.ts';
import type { Column } from '../sql/column.ts';
import { quoteText } from '../sql/quote.ts';
import type { Session } from '../sql/session.ts';
import { isNumber } from '../sql/types.ts';
import { encodeColumns, travelsAsItIs } from '../sql/wire.ts';
import { measureKeys } from './key-statistics.ts';
import { readParquet } from './read.ts';

/** Below this, a Parquet file's own cost outweighs that of reading rows meant for a neighbouring bucket. */
const MIN_SEGMENT_ROWS = 1024;

/**
 * Delta encoding writes whole numbers three times as fast as the default dictionary and Snappy do, into fewer bytes.
 * Text still gains from compression, and from a dictionary while that stays small.
 */
const ENCODING = {
  numbers: 'PARQUET_VERSION v2, COMPRESSION uncompressed, DICTIONARY_SIZE_LIMIT 0',
  text: 'PARQUET_VERSION v2, COMPRESSION snappy, DICTIONARY_SIZE_LIMIT 4096, WRITE_BLOOM_FILTER false',
};

export interface Written {
  readonly file: string;
  readonly segments: readonly Segment[];
  /** For spotting skew. */
  readonly fullestBucket?: { readonly bucket: number; readonly rows: number };
  readonly keys?: Readonly<Record<string, KeyStatistics>>;
}

export interface Writing {
  readonly columns: readonly Column[];
  readonly measuredKeys?: readonly string[];
}

/** A Parquet file for some buckets. */
interface Part extends Omit<Segment, 'offset'> {
  readonly file: string;
}

/** Writes a table's rows, in order, as a file that any Parquet reader can open. */
export async function writeResult(session: Session, sql: string, columns: readonly Column[]): Promise<Written> {
  return concatenate(
    session,
    await writeFile(session, `SELECT ${encodeColumns(columns)} FROM (${sql})`, 1, 'PARQUET_VERSION v1'),
  );
}

/** Writes the query's rows, in order, as one segment. */
export async function writeWhole(session: Session, sql: string, writing: Writing): Promise<Written> {
  const { columns } = writing;
  const parts = await writeFile(session, `SELECT ${encodeColumns(columns)} FROM (${sql})`, 1, encodingOf(columns));
  return { keys: await keysIn(session, parts, writing), ...(await concatenate(session, parts)) };
}

/** Writes the query's rows by bucket. Within a bucket they keep their order. */
export async function writeBuckets(session: Session, sql: string, writing: Writing & Bucketing): Promise<Written> {
  const { columns, bucket, buckets, layout } = writing;
  const encoding = encodingOf(columns);
  const rows = `SELECT ${encodeColumns(columns)}, CAST(${bucket} AS INTEGER) AS ${BUCKET} FROM (${sql})`;
  // Partitioning costs four times a plain write, so unless it is surely needed the rows are counted first.
  let parts = await (layout?.dense
    ? writeFiles(session, rows, 1, buckets, encoding)
    : writeFile(session, rows, buckets, encoding));
  const keys = await keysIn(session, parts, writing);
  const fullestBucket = await fullestOf(session, parts);

  const [whole] = parts;
  if (whole && !layout?.dense && sizeInMemory(whole, columns.length) > (layout?.sharedBytes ?? 0)) {
    const width = Math.ceil(buckets / Math.max(Math.floor(whole.rows / MIN_SEGMENT_ROWS), 1));
    if (width < buckets) {
      parts = await writeFiles(session, storedRows(parts), width, buckets, encoding);
      await rm(whole.file);
    }
  }
  return { keys, fullestBucket, ...(await concatenate(session, parts)) };
}

function encodingOf(columns: readonly Column[]): string {
  const isNumeric = (column: Column): boolean =>
    travelsAsItIs(column) && (isNumber(column.type) || /^(BOOLEAN|DATE|TIMESTAMP.*)$/.test(column.type));
  return columns.every(isNumeric) ? ENCODING.numbers : ENCODING.text;
}

function storedRows(parts: readonly Part[]): string {
  return `FROM read_parquet(${quotePaths(parts.map(({ file }) => file))}, hive_partitioning = false)`;
}

async function keysIn(
  session: Session,
  parts: readonly Part[],
  { columns, measuredKeys }: Writing,
): Promise<Written['keys']> {
  if (!measuredKeys || parts.length === 0) return undefined;
  const sql = readParquet(
    parts.map(({ file }) => file),
    columns,
  );
  return measureKeys(
    session,
    sql,
    sumOf(parts, ({ rows }) => rows),
    measuredKeys,
  );
}

async function fullestOf(session: Session, parts: readonly Part[]): Promise<Written['fullestBucket']> {
  if (parts.every(({ from, to }) => to === from + 1)) {
    const counts = new Map<number, number>();
    for (const { from, rows } of parts) counts.set(from, (counts.get(from) ?? 0) + rows);
    return [...counts].map(([bucket, rows]) => ({ bucket, rows })).sort((a, b) => b.rows - a.rows)[0];
  }
  const [fullest] = await session.rows<{ bucket: number; rows: number }>(`
    SELECT ${BUCKET} AS bucket, CAST(count(*) AS DOUBLE) AS rows ${storedRows(parts)}
    GROUP BY ALL ORDER BY 2 DESC, 1 LIMIT 1`);
  return fullest;
}

async function writeFile(session: Session, sql: string, buckets: number, encoding: string): Promise<Part[]> {
  const file = session.path('.parquet');
  const [copied] = await session.rows<{ Count: string }>(
    `COPY (${sql}) TO ${quoteText(file)} (FORMAT parquet, ${encoding})`,
  );
  const rows = Number(copied?.Count);
  return rows === 0 ? [] : [{ file, from: 0, to: buckets, bytes: (await stat(file)).size, rows }];
}

/** A file for every `width` buckets. */
async function writeFiles(
  session: Session,
  sql: string,
  width: number,
  buckets: number,
  encoding: string,
): Promise<Part[]> {
  const copied = await session.rows<{ filename: string; count: string; file_size_bytes: string }>(`
    COPY (SELECT *, ${BUCKET} // ${width} AS "#segment" FROM (${sql})) TO ${quoteText(session.path())}
    (FORMAT parquet, ${encoding}, PARTITION_BY ("#segment"), RETURN_STATS)`);
  // With many segments DuckDB may close one's file and begin another, numbered on from the first.
  return copied
    .toSorted((a, b) => a.filename.localeCompare(b.filename, 'en', { numeric: true }))
    .map(({ filename, count, file_size_bytes }) => {
      const from = Number(/segment=(\d+)[\\/][^\\/]+$/.exec(filename)?.[1]) * width;
      return {
        file: filename,
        from,
        to: Math.min(from + width, buckets),
        bytes: Number(file_size_bytes),
        rows: Number(count),
      };
    });
}

/** Puts the files end to end, and removes them as it goes. */
async function concatenate(session: Session, parts: readonly Part[]): Promise<Pick<Written, 'file' | 'segments'>> {
  let offset = 0;
  const segments = parts.map(({ file, ...segment }) => {
    offset += segment.bytes;
    return { ...segment, offset: offset - segment.bytes };
  });
  if (parts.length <= 1) return { file: parts[0]?.file ?? '', segments };
  const joined = session.path('.shuffle');
  await pipeline(async function* () {
    for (const { file, bytes } of parts) {
      yield* createReadStream(file, { highWaterMark: Math.min(bytes, MB) });
      await rm(file);
    }
  }, createWriteStream(joined));
  return { file: joined, segments };
}
