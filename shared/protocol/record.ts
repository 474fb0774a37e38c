import type { Chart } from '../job/charts/chart.ts';
import type { Column } from '../sql/column.ts';
import type { Json } from '../sql/quote.ts';

export const RECORD_VERSION = 1;

export type RunStatus = 'running' | 'succeeded' | 'failed' | 'cancelled';

/** What a run did, or is doing. Stored as `runs/<id>/record.json`, and written by `--report`. */
export interface RunRecord {
  readonly version: typeof RECORD_VERSION;
  readonly id: string;
  /** The job's name, or `sql` for a single query. */
  readonly job: string;
  readonly sql: string | null;
  readonly status: RunStatus;
  /** ISO 8601, as are all times here. */
  readonly startedAt: string;
  readonly endedAt: string | null;
  readonly params: Readonly<Record<string, Json>>;
  readonly inputs: readonly InputRecord[];
  /** Each after those that it reads. Stages still waiting may change as earlier ones are measured. */
  readonly stages: readonly StageRecord[];
  readonly tables: readonly TableRecord[];
  /** The job's charts of the tables in this run. */
  readonly charts: readonly Chart[];
  /** One for each `kmeans` table. */
  readonly clusterings: readonly ClusteringRecord[];
  readonly error: RunError | null;
  /** Of the work done so far. Null, as are the costs, until the run has a plan. */
  readonly usage: Usage | null;
  /** What that work costs on AWS, or would. From `explain`, it is the estimate. */
  readonly cost: Cost | null;
  /** What the whole run was expected to cost, as of the last turn. */
  readonly estimate: Cost | null;
  /** What the tasks that were reused from earlier runs took when they ran. Absent if there are none. */
  readonly saved?: { readonly tasks: number; readonly ms: number; readonly cost: Cost };
  /** From `explain` alone: the operators as text, as the SQL was written and after the optimizer. */
  readonly logicalPlan?: { readonly bound: string; readonly optimized: string };
}

/** Tasks' figures are measured. The coordinator's time and requests, and the transitions, follow from counts. */
export interface Usage {
  /** Charged for each call. */
  readonly memoryBytes: number;
  /** The coordinator's. */
  readonly turns: number;
  readonly transitions: number;
  readonly calls: number;
  readonly ms: number;
  readonly requests: TaskRecord['requests'];
}

/** Modelled, never read from a bill. */
export interface Cost {
  readonly dollars: number;
  readonly parts: readonly { readonly name: string; readonly dollars: number }[];
}

/** How a `kmeans` table converged. Distances are between standardised points, if it standardises. */
export interface ClusteringRecord {
  readonly table: string;
  /** The rows that have every feature. */
  readonly points: number;
  readonly restarts: number;
  /** Those of the best restart so far. `inertia` is the sum of squared distances; `shift` is the longest move of a centre. */
  readonly iterations: readonly { readonly inertia: number; readonly shift: number }[];
  /** False while it runs, and if the limit on iterations stopped it. */
  readonly converged: boolean;
}

export interface RunError {
  /** `UsageError`, `PintailError`, or what the platform reported. */
  readonly name: string;
  readonly message: string;
}

export interface InputRecord {
  readonly name: string;
  readonly uris: readonly string[];
  /** `csv`, `json`, `parquet` or `text`. */
  readonly format?: string;
  readonly objects: number;
  readonly bytes: number;
  readonly columns: readonly Column[];
  readonly guesses: readonly string[];
  /** Rows set aside by `badRows=skip`, and the files that hold them. */
  readonly badRows: number;
  readonly badRowFiles: readonly string[];
}

export interface StageRecord {
  readonly id: string;
  /** The table that it works towards, and its steps: `waves: scan daily, filter, partial aggregate`. */
  readonly name: string;
  readonly role: 'mapper' | 'reducer';
  readonly status: 'waiting' | 'running' | 'succeeded' | 'failed';
  readonly sql: string;
  readonly reads: readonly ReadRecord[];
  /** What becomes of its rows: `shuffle on (station, year) into 8 buckets`, `result waves`. */
  readonly exchange: string;
  /** An estimate while the stage is waiting. */
  readonly tasks: number;
  readonly tasksDone: number;
  /** How many of those came from the cache, and did not run. Absent in records of release 0.1.0. */
  readonly reused?: number;
  /** Why the stage had to run as one task, or null. */
  readonly fallback: string | null;
  /** Says so when one bucket of its output is far larger than the others. */
  readonly skew: string | null;
  /** What the planner expected it to write. */
  readonly estimatedRows?: number;
  /** Written by its finished tasks. */
  readonly rows: number;
  readonly bytes: number;
  /** Summed over them, except that memory is the highest of any. */
  readonly bytesRead: number;
  readonly ms: number;
  readonly attempts: number;
  readonly peakMemoryBytes: number;
  readonly requests: TaskRecord['requests'];
  readonly taskRecords: readonly TaskRecord[];
}

export interface ReadRecord {
  /** What the stage's SQL calls it. */
  readonly name: string;
  readonly input: string | null;
  readonly stages: readonly string[];
  /**
   * `split`: each task takes a share. `shuffle`: each takes some buckets. `broadcast`: each takes all.
   * `value`: each takes all of a few rows, such as a scalar subquery's. `gather`: the only task takes all.
   */
  readonly mode: 'split' | 'shuffle' | 'broadcast' | 'value' | 'gather';
}

/** The attempt that committed. */
export interface TaskRecord {
  /** `3.0` and `3.1` are parts of task `3`, which was divided. */
  readonly id: string;
  readonly startedAt: string;
  readonly ms: number;
  readonly attempts: number;
  readonly bytesRead: number;
  readonly rows: number;
  readonly bytes: number;
  readonly spilledBytes: number;
  readonly peakMemoryBytes: number;
  readonly requests: { readonly reads: number; readonly writes: number };
  /** If it came from the cache: the run that did it, and what it took there. Here it has taken no time and no attempt. */
  readonly reused?: { readonly run: string; readonly ms: number; readonly requests: TaskRecord['requests'] };
}

export interface TableRecord {
  readonly name: string;
  readonly columns: readonly Column[];
  /** Null until the table is complete. */
  readonly rows: number | null;
  /** Where it was published, if the run has an `out`. */
  readonly uri: string | null;
  /** That folder held these rows already, and was left as it was. */
  readonly unchanged?: true;
  /** The run's own copy of the rows, in order. */
  readonly parts: readonly string[];
}
