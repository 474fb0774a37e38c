import type { Job } from './job/job.ts';
import type { Limits } from './limits.ts';
import type { Store } from './stores/store.ts';

/** What earlier runs have left for planning. Keys and results are plain data, and any of them may be forgotten. */
export interface Memo {
  /** Gives what `compute` gave for this key before. */
  once<T>(key: unknown, compute: () => Promise<T>): Promise<T>;
  /** Gives what `revise` makes of its own last result for this key. */
  revise<T>(key: unknown, revise: (last: T | undefined) => T): Promise<T>;
}

/** Everything that differs between a laptop and AWS. The engine knows nothing else about where it runs. */
export interface Runtime {
  readonly store: Store;
  /** The folder or `s3://bucket` that holds `runs/` and `scratch/`. */
  readonly home: string;
  /** A local folder in which each task makes, and removes, a folder of its own. */
  readonly tempFolder: string;
  readonly limits: Limits;
  /** How many tasks run at once, unless the request says otherwise. */
  readonly concurrency: number;
  /** The memory that each call is charged for. Without it, a run is priced at the stack's default. */
  readonly billedMemoryBytes?: number;
  /** A shuffle with more producers × buckets than this gets a merge level. */
  readonly maxShufflePieces?: number;
  /** A task that is slower than its peers gets a backup after this long. Left out where tasks share one machine. */
  readonly stragglerMs?: number;
  /** Stops the work in hand. It records nothing, so that a resumed run does it again. */
  readonly signal?: AbortSignal;
  /** Set while an incremental run is planned, so that it keeps the last one's splits and need not sample again. */
  readonly memo?: Memo;
  /** Finds the job that a request's `job` names. */
  loadJob(reference: string): Promise<Job>;
}
