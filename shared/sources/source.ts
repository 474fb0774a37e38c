import type { Column } from '../sql/column.ts';
import type { Json } from '../sql/quote.ts';
import type { Session } from '../sql/session.ts';
import type { Store } from '../stores/store.ts';
import type { Part, Reader } from './reader.ts';

export interface SourceContext {
  readonly store: Store;
  readonly session: Session;
}

/** An input as the job and the request name it. */
export interface SourceSpec {
  /** As SQL knows it: `daily`, or `f1.races` for one table of a folder. */
  readonly name: string;
  /** Files, folders, globs or S3 prefixes, in the order given. */
  readonly uris: readonly string[];
  /** For one table of a folder: its file name or glob. */
  readonly file?: string;
  /** The job's reader options with the request's on top. Not checked yet: the request's may all be text. */
  readonly options: Readonly<Record<string, unknown>>;
}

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

/** A condition on one column that lets objects and row groups be skipped. Rows are still filtered afterwards. */
export interface ScanFilter {
  readonly column: string;
  /** A repeatable SQL condition, in which the column is called `alias`. */
  readonly sql: string;
  readonly alias: string;
  /** Set when the condition is `column <operator> value`, with `value` a constant SQL expression. */
  readonly comparison?: { readonly operator: '=' | '<' | '<=' | '>' | '>='; readonly value: string };
}

/** What one use of an input needs from it. */
export interface Scan {
  /** May be empty, as for `count(*)`. */
  readonly columns: readonly string[];
  readonly filters: readonly ScanFilter[];
  /** A star stands for some of the columns, so one that the sample missed belongs in the answer too. */
  readonly star?: boolean;
}

/** One mapper's share of a scan. Plain data that says all that is needed to read it. */
export interface Split {
  /** The estimated size once decompressed. */
  readonly bytes: number;
  readonly reader: Reader;
  readonly parts: readonly Part[];
}

export interface OpenedSplits {
  /** A query for the scan's columns (more do no harm), with the source's names and types, in file order. */
  readonly sql: string;
  /** Files outside the session's folder that `sql` reads. */
  readonly files: readonly string[];
  /** Called when the task's query failed. Throws a clearer error, or a `SourceRevision`, if the input is the cause. */
  diagnose(error: unknown): Promise<void>;
  /** Called when the query has run, before anything is committed. May throw as `diagnose` does. */
  finish(): Promise<{ readonly badRows: number; readonly badRowsFile?: string }>;
  /** Always called last. */
  close(): Promise<void>;
}

/** A guess about an input turned out wrong. The coordinator applies the change and plans again. */
export class SourceRevision extends Error {
  override readonly name = 'SourceRevision';
  readonly source: string;
  readonly change: Json;

  constructor(source: string, change: Json, reason: string) {
    super(reason);
    this.source = source;
    this.change = change;
  }
}
