/** What a table format or a catalog says of an input, beyond what its files say of themselves. */
import type { StoredObject } from '../stores/store.ts';

/** A column of the table's schema, or a field of a struct in it, and how to find it in a data file. */
export interface TableField {
  readonly name: string;
  readonly type: TableType;
  /** Matches the Parquet field with this id, in files that have ids. */
  readonly id?: number;
  /** Otherwise it matches any of these names. */
  readonly storedNames: readonly string[];
  /** SQL for its value in files that were written before it was added. */
  readonly initialDefault?: string;
}

/** Text is a DuckDB type, spelled as DuckDB prints it. */
export type TableType =
  | string
  | { readonly kind: 'struct'; readonly fields: readonly TableField[] }
  | { readonly kind: 'list'; readonly element: TableType }
  | { readonly kind: 'map'; readonly key: TableType; readonly value: TableType };

/** By column, the value that all rows of a file share, as text that DuckDB casts to the column's type. */
export type PartitionValues = Readonly<Record<string, string | null>>;

/** Rows of a data file that the table no longer holds. */
export type RowDeletes =
  /** A deletion vector, with its length before it and its checksum after, in a Delta or Puffin file. */
  | {
      readonly kind: 'vector';
      readonly uri: string;
      readonly version?: string;
      readonly offset: number;
      readonly length: number;
    }
  | { readonly kind: 'inline vector'; readonly base64: string }
  /** An Iceberg position delete file, which knows the data file as `path`. */
  | { readonly kind: 'positions'; readonly file: StoredObject; readonly path: string }
  /** An Iceberg equality delete file. A key inside a struct is given as that struct with no other field. */
  | { readonly kind: 'equality'; readonly file: StoredObject; readonly keys: readonly TableField[] };

/** What is known of one column's values in one file. Bounds are text that DuckDB casts, and need not be tight. */
export interface ColumnStatistics {
  readonly min?: string;
  readonly max?: string;
  readonly allNull?: boolean;
  /** Iceberg: every value hashes to this bucket. */
  readonly bucket?: { readonly index: number; readonly count: number };
}

/** The version of a file that a table's log names and no listing showed. Such a file is never rewritten. */
export const UNLISTED_VERSION = '';
