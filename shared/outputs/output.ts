import type { OutputTarget, StagedFile } from '../protocol/output.ts';
import type { Column } from '../sql/column.ts';

/** One task's rows of a result table. */
export interface ResultPart {
  /** A query for the rows, in order, with the table's own names and types. */
  readonly sql: string;
  readonly columns: readonly Column[];
  /** The stored Parquet file that `sql` reads, if it holds those names and types exactly and can be published as it is. */
  readonly parquet?: Pick<StagedFile, 'uri' | 'bytes'>;
}

export interface FinishedTable {
  readonly name: string;
  readonly columns: readonly Column[];
  readonly rows: number;
  readonly target: OutputTarget;
  /** In row order. Empty if the table has no rows. */
  readonly files: readonly StagedFile[];
}
