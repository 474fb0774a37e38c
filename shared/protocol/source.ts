import type { Column } from '../sql/column.ts';
import type { Expression } from '../sql/expression.ts';
import type { ByteRange, StoredObject } from '../stores/store.ts';
import type { Reader } from './reader.ts';
import type { ColumnStatistics, PartitionValues, RowDeletes } from './table.ts';

/** An input once it is listed and its schema is fixed. Plain data. */
export interface Source {
  readonly name: string;
  readonly columns: readonly Column[];
  readonly objectCount: number;
  /** As stored. */
  readonly bytes: number;
  /** What was guessed, a line each, for `explain` and the run record. */
  readonly guesses: readonly string[];
  readonly reader: Reader;
  /** In reading order, without the empty ones. */
  readonly objects: readonly Part[];
  /** Set if some folders have not been listed, as no scan has needed them. */
  readonly unlisted?: Unlisted;
  /** What the listing found out, a line each: which version of a table is read, and which files are not. */
  readonly notes?: readonly string[];
  /** The URI of the first that was left out. */
  readonly firstEmpty?: string;
  /** The URIs of objects that turned out unsafe to cut. */
  readonly whole: readonly string[];
  /** A sampled file whose last row looks like totals. */
  readonly totalsIn?: string;
  /** Those of the sampled files. */
  readonly encodings: readonly string[];
  /** About how many times larger a compressed object is once unpacked. */
  readonly expansion: number;
}

export interface Unlisted {
  /** Each URI ends with a slash. */
  readonly folders: readonly CatalogFolder[];
  /** Set for a tree of Hive folders, and not for a catalog's partitions. `markers` tell which files were committed. */
  readonly tree?: { readonly root: string; readonly glob?: string; readonly markers: readonly StoredObject[] };
}

/** A folder of a Hive tree has only its URI. */
export interface CatalogFolder extends Pick<Part, 'uri' | 'partition'> {
  /** Why its files cannot be read. It fails only a query that needs them. */
  readonly refusal?: string;
}

/** What one use of an input needs from it. */
export interface Scan {
  /** May be empty, as for `count(*)`. */
  readonly columns: readonly string[];
  /** Conditions on the input's own column names, which let files and row groups be skipped. They drop no other row. */
  readonly filters: readonly Expression[];
  /** More such conditions, on join keys, from what the join's other side turned out to hold. */
  readonly runtimeFilters?: readonly Expression[];
  /** Gives exactly the rows within it. */
  readonly keyRange?: KeyRange;
  /** How many of a task's rows should pass the filters. DuckDB picks the build side of a join by it. */
  readonly estimatedRows?: number;
  /** A star stands for some of the columns, so one that the sample missed belongs in the answer too. */
  readonly star?: boolean;
}

/** Some values of a column, in the numbers of `sql/ordinal.ts`. An end that is left out is open. */
export interface KeyRange {
  readonly column: string;
  readonly type: string;
  readonly from?: number;
  /** Exclusive. */
  readonly to?: number;
  readonly withNulls: boolean;
}

/** One mapper's share of a scan. Plain data that says all that is needed to read it. */
export interface Split {
  /** The estimated size once decompressed. */
  readonly bytes: number;
  readonly reader: Reader;
  readonly parts: readonly Part[];
}

/** An object, or the rows (in Parquet, the row groups) that start within a range of it. */
export interface Part extends StoredObject {
  readonly range?: ByteRange;
  /** In a zip: the one file to read. */
  readonly member?: string;
  /** From a table's log or a catalog. Without it, partition values are read from the path. */
  readonly partition?: PartitionValues;
  readonly deletes?: readonly RowDeletes[];
  /** By column, from a table's log. A split's parts have none, as pruning is over by then. */
  readonly statistics?: Readonly<Record<string, ColumnStatistics>>;
}
