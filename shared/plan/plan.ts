import type { Chart } from '../job/charts/chart.ts';
import type { OutputTarget } from '../protocol/output.ts';
import type { Scan, Source, Split } from '../protocol/source.ts';
import type { CodeReference } from '../protocol/task.ts';
import type { ZoneMap } from './key-ranges.ts';
import type { LogicalPlan, LogicalTable } from './logical/relation.ts';
import type { ScanStatistics } from './optimizer/statistics.ts';

/** A run's inputs and operators, fixed before any task starts. Stages follow from it and from what is measured. */
export interface Plan extends LogicalPlan<PlannedTable> {
  readonly sources: readonly Source[];

  /** Of each input: the request's, and the files that its query names. */
  readonly uris: Readonly<Record<string, readonly string[]>>;
  /** By the id of the scan operator. */
  readonly scans: Readonly<Record<string, PlannedScan>>;

  /** Undefined if the job has no TypeScript for tasks to run. */
  readonly code: CodeReference | undefined;
  readonly charts: readonly Chart[];
  readonly tuning: Tuning;
  /** The job's own functions, by folded name. */
  readonly functions: Readonly<Record<string, { readonly volatile: boolean }>>;
  /** The logical plan before it was optimized, for `explain`. */
  readonly printed: string;
  /** This plan only finds the values of a PIVOT. The job's own plan follows when they are known. */
  readonly findsPivotValues?: true;
  /** How often cached output has vanished under this run. Every stage's id covers it, so each time they all start anew. */
  readonly epoch?: number;
}

export interface PlannedScan {
  readonly scan: Scan;
  readonly splits: readonly Split[];
  /** Changes with the splits, so that nothing computed from a wrong guess about the input is used again. */
  readonly digest: string;
  readonly statistics: ScanStatistics;
  readonly zoneMap?: ZoneMap;
}

export interface PlannedTable extends LogicalTable {
  /** Undefined if the table is only kept with the run. */
  readonly target: OutputTarget | undefined;
}

export interface Tuning {
  readonly splitSize: number;
  /** The size, in memory, that a reducer's share should have. */
  readonly partitionSize: number;
  /** The exact number of reducers, if the user chose one. */
  readonly partitions: number | undefined;
  /** One number for every shuffle of the run, so that any two on the same keys line up. */
  readonly buckets: number;
  readonly broadcastLimit: number;
  /** The user gave no limit, so a side within it is broadcast only if that costs less than a shuffle. */
  readonly broadcastsByCost: boolean;
  readonly concurrency: number;
  /** The most that reducers may all fetch, each to pick its own rows from it. */
  readonly maxSharedBytes: number;
  /** Tasks must stay the same as the input grows, so no share may follow from a total. */
  readonly incremental?: boolean;
}
