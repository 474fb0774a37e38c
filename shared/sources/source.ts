import type { Source } from '../protocol/source.ts';
import type { TableField } from '../protocol/table.ts';
import type { Column } from '../sql/column.ts';
import type { Json } from '../sql/quote.ts';
import type { Session } from '../sql/session.ts';
import type { Store } from '../stores/store.ts';

export interface SourceContext {
  readonly store: Store;
  readonly session: Session;
}

/** An input's files, and what a table's log or a catalog declares of them. */
export interface ResolvedInput extends Pick<Source, 'objects' | 'notes' | 'unlisted'> {
  readonly table?: readonly TableField[];
  /** A catalog's partition columns, which take the place of those of Hive folders. */
  readonly partitionKeys?: readonly Column[];
  /** A catalog's reader options, not checked yet. The user's go on top. */
  readonly options?: Readonly<Record<string, unknown>>;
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
