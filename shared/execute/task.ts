import type { CodeReference } from '../code/job-code.ts';
import type { Tally } from '../kmeans/pass.ts';
import type { StagedFile } from '../outputs/output.ts';
import type { Stage } from '../plan/stage.ts';
import type { RunError, TaskRecord } from '../runs/record.ts';
import type { BucketRange, Piece, ShuffleObject } from '../shuffle/segment.ts';
import type { Scan, Split } from '../sources/source.ts';
import type { Json } from '../sql/quote.ts';

/** Plain data that fully determines a task's output. */
export interface Task {
  readonly id: string;
  readonly stage: Stage;
  /** What `now()` gives. */
  readonly now: string;
  readonly code?: CodeReference;
  /** Its share of each of the stage's reads, in their order. */
  readonly shares: readonly Share[];
}

export type Share =
  | { readonly scan: Scan; readonly splits: readonly Split[] }
  | { readonly pieces: readonly Piece[]; readonly buckets?: BucketRange };

/** What a committed attempt wrote. Readers follow manifests, never listings of data. */
export interface Manifest {
  readonly attempt: string;
  readonly record: TaskRecord;
  /** Absent if it has no rows. */
  readonly object?: ShuffleObject;
  readonly fullestBucket?: { readonly bucket: number; readonly rows: number };
  /** Sort keys in hex. */
  readonly samples?: readonly string[];
  readonly tally?: Tally;
  readonly staged?: readonly StagedFile[];
  readonly badRows: readonly BadRows[];
}

export interface BadRows {
  readonly source: string;
  readonly scan: string;
  readonly count: number;
  readonly uri: string | undefined;
}

/** Why a task did not commit. A Distributed Map reports no cause, so tasks record their own. */
export type Fault =
  | { readonly kind: 'revision'; readonly source: string; readonly change: Json; readonly reason: string }
  /** `passing` if another attempt may succeed. */
  | { readonly kind: 'error' | 'passing'; readonly error: RunError };
