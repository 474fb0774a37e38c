import type { TableContext } from '../job/job.ts';
import type { Json } from '../sql/quote.ts';
import type { KeyStatistics } from './key-statistics.ts';
import type { StagedFile } from './output.ts';
import type { RunError, TaskRecord } from './record.ts';
import type { BucketRange, Piece, ShuffleObject } from './segment.ts';
import type { Scan, Split } from './source.ts';
import type { Stage } from './stage.ts';

/** Plain data that fully determines a task's output. */
export interface Task {
  readonly id: string;
  readonly stage: Stage;
  /** What `now()` gives. */
  readonly now: string;
  readonly code?: CodeReference;
  /** Its share of each of the stage's reads, in their order. */
  readonly shares: readonly Share[];
  /** Write coarse buckets of this many real ones, for a merge stage. */
  readonly width?: number;
  /** Set if its outcome is to be cached: under which key, and the versions of the engine and job that the key stands for. */
  readonly cache?: { readonly key: string; readonly engine: string; readonly code?: string };
}

/** Functions cannot be stored, so a task is told how to load the same ones that the planner saw. */
export interface CodeReference {
  readonly job: string;
  /** As the request gave them. */
  readonly params: Readonly<Record<string, Json>>;
  readonly inputs: TableContext['inputs'];
}

export interface TaskList {
  readonly stage: Stage;
  /** Their ids, in the order of their rows. */
  readonly tasks: readonly string[];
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
  /** The task's, if its buckets are coarse. */
  readonly width?: number;
  readonly fullestBucket?: { readonly bucket: number; readonly rows: number };
  /** Sort keys in hex. */
  readonly samples?: readonly string[];
  /** By the key's SQL. */
  readonly keys?: Readonly<Record<string, KeyStatistics>>;
  readonly accumulator?: unknown;
  readonly staged?: readonly StagedFile[];
  readonly badRows: readonly BadRows[];
  /** Set if it came from the cache, or goes there. */
  readonly cacheKey?: string;
}

/** Stands in place of a manifest, for a task whose share went to these smaller ones, in order. */
export interface Division {
  readonly into: readonly string[];
}

export interface BadRows {
  readonly source: string;
  readonly scan: string;
  readonly count: number;
  readonly uri: string | undefined;
}

/** What a task found wrong with an input's inferred schema. */
export interface Revision {
  readonly kind: 'revision';
  readonly source: string;
  readonly change: Json;
  readonly reason: string;
}

/** Why a task did not commit. A Distributed Map reports no cause, so tasks record their own. */
export type Fault =
  | Revision
  /** Cached objects that it reads have vanished. */
  | { readonly kind: 'lost' }
  /** `transient` if another attempt may succeed, and `limit` if a smaller task may. `attempt` counts from 1. */
  | { readonly kind: 'error' | 'transient' | 'limit'; readonly error: RunError; readonly attempt: number };
