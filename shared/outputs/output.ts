import type { Request } from '../job/request.ts';
import type { Column } from '../sql/column.ts';

/** Where and how one table is published. */
export interface OutputTarget {
  /** `<out>/<table>` */
  readonly folder: string;
  readonly format: Request['outFormat'];
  readonly partitionBy: readonly string[];
  /** The table's last stage runs as one task, so that it writes one file (for each Hive folder). */
  readonly singleFile: boolean;
}

/** One task's rows of a result table. */
export interface ResultPart {
  /** A query for the rows, in order, with the table's own names and types. */
  readonly sql: string;
  readonly columns: readonly Column[];
  /** The stored Parquet file that `sql` reads, if it holds those names and types exactly and can be published as it is. */
  readonly parquetUri: string | undefined;
}

/** A file in the target's format that waits in the run's store until it is published. */
export interface StagedFile {
  readonly uri: string;
  /** Its Hive folders below the table's folder, such as `year=2021/month=3`; empty if there are none. */
  readonly subfolder: string;
  readonly bytes: number;
}

export interface FinishedTable {
  readonly name: string;
  readonly columns: readonly Column[];
  readonly rows: number;
  readonly target: OutputTarget;
  /** In row order. Empty if the table has no rows. */
  readonly files: readonly StagedFile[];
}
