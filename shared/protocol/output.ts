import type { Request } from '../job/request.ts';

/** Where and how one table is published. */
export interface OutputTarget {
  /** `<out>/<table>` */
  readonly folder: string;
  readonly format: Request['outFormat'];
  readonly partitionBy: readonly string[];
  /** The table's last stage runs as one task, so that it writes one file (for each Hive folder). */
  readonly singleFile: boolean;
}

/** A file in the target's format that waits in the run's store until it is published. */
export interface StagedFile {
  readonly uri: string;
  /** Its Hive folders below the table's folder, such as `year=2021/month=3`; empty if there are none. */
  readonly subfolder: string;
  readonly bytes: number;
}
