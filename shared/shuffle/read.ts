import { open } from 'node:fs/promises';
import pMap from 'p-map';
import { BUCKET, type BucketRange, type Piece, ROW_ID, SEGMENT_ID } from '../protocol/segment.ts';
import type { SourceContext } from '../sources/source.ts';
import type { Column } from '../sql/column.ts';
import { quoteList, quoteName } from '../sql/quote.ts';
import { decodeColumns, emptyRelation } from '../sql/wire.ts';

const FETCHES_AT_ONCE = 16;

/** Fetches the pieces, and gives a query for their rows in order: all of them, or those of some buckets. */
export async function openPieces(
  context: SourceContext,
  pieces: readonly Piece[],
  columns: readonly Column[],
  buckets?: BucketRange,
): Promise<{ sql: string; files: string[] }> {
  const files = (await pMap(pieces, (piece) => fetchPiece(context, piece), { concurrency: FETCHES_AT_ONCE })).flat();
  const firstRows = pieces.flatMap(({ segments }) => segments.flatMap(({ firstRow }) => firstRow ?? []));
  const overhangs =
    buckets && pieces.some(({ segments }) => segments.some(({ from, to }) => from < buckets.from || to > buckets.to));
  const where = overhangs ? ` WHERE ${BUCKET} >= ${buckets.from} AND ${BUCKET} < ${buckets.to}` : '';
  const sql = firstRows.length > 0 ? readNumbered(files, columns, firstRows) : readParquet(files, columns);
  return { sql: sql + (files.length > 0 ? where : ''), files };
}

/** A query for the rows of files that a task wrote, with their true types. */
export function readParquet(files: readonly string[], columns: readonly Column[]): string {
  if (files.length === 0) return emptyRelation(columns);
  return `SELECT ${decodeColumns(columns)} FROM read_parquet(${quoteList(files)}, hive_partitioning = false)`;
}

function readNumbered(files: readonly string[], columns: readonly Column[], firstRows: readonly number[]): string {
  const first = `CAST([${firstRows.join(', ')}] AS BIGINT[])[CAST(file_index AS BIGINT) + 1]`;
  return `SELECT ${decodeColumns(columns)} FROM (
    SELECT *, ${first} AS ${quoteName(SEGMENT_ID.name)}, ${first} + file_row_number AS ${quoteName(ROW_ID.name)}
    FROM read_parquet(${quoteList(files)}, hive_partitioning = false))`;
}

/** One request for the piece, cut into a file for each segment as it arrives. */
async function fetchPiece({ store, session }: SourceContext, { uri, segments, whole }: Piece): Promise<string[]> {
  const inPlace = whole && segments.length === 1 ? store.localPath(uri) : undefined;
  // DuckDB would take these characters for a pattern.
  if (inPlace && !/[*?[]/.test(inPlace)) return [inPlace];

  const start = segments[0]?.offset ?? 0;
  const end = segments.reduce((sum, segment) => sum + segment.bytes, start);
  const body = await store.read(uri, { range: { start, end } });
  const chunks: AsyncIterator<Buffer> = body[Symbol.asyncIterator]();
  const files: string[] = [];
  let pending: Buffer = Buffer.alloc(0);
  try {
    for (const segment of segments) {
      const path = session.path('.parquet');
      files.push(path);
      const file = await open(path, 'w');
      try {
        for (let missing = segment.bytes; missing > 0; ) {
          if (pending.length === 0) pending = (await chunks.next()).value;
          if (!pending) throw new Error(`${uri} ended ${missing} bytes early.`);
          const { bytesWritten } = await file.write(pending.subarray(0, missing));
          pending = pending.subarray(bytesWritten);
          missing -= bytesWritten;
        }
      } finally {
        await file.close();
      }
    }
  } finally {
    body.destroy();
  }
  return files;
}
