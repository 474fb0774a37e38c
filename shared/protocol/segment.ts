/** The column that holds each row's bucket. */
export const BUCKET = '"#bucket"';

/** The column that holds the real one, in rows that were written by coarse buckets for a merge stage. */
export const FINE_BUCKET = { name: '#fine', type: 'INTEGER' } as const;

/** A read that lists this column gets each row's place among all the rows of its stages, from 0. */
export const ROW_ID = { name: '#row id', type: 'BIGINT' } as const;

/** With `ROW_ID`: that of the first row in the same segment. */
export const SEGMENT_ID = { name: '#segment id', type: 'BIGINT' } as const;

/** A run of buckets: `from` is in it, `to` is not. */
export interface BucketRange {
  readonly from: number;
  readonly to: number;
}

/** One Parquet file within a task's object. A task with few rows puts several buckets in one. */
export interface Segment extends BucketRange {
  readonly offset: number;
  readonly bytes: number;
  readonly rows: number;
  /** In the share of a read that wants `ROW_ID`. */
  readonly firstRow?: number;
}

/** What one task wrote: its segments end to end, in bucket order. */
export interface ShuffleObject {
  readonly uri: string;
  readonly segments: readonly Segment[];
}

/** Adjacent segments of one object, which one ranged GET fetches. */
export interface Piece extends ShuffleObject {
  /** They are all that the object holds. */
  readonly whole: boolean;
}

/** Parquet can be far smaller than the rows in it, so each value counts for at least a word. */
export function sizeInMemory({ bytes, rows }: Pick<Segment, 'bytes' | 'rows'>, columns: number): number {
  return Math.max(bytes, rows * Math.max(columns, 1) * 8);
}
