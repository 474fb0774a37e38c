import { createHash } from 'node:crypto';
import type { Column } from '../sql/column.ts';
import type { KeyStatistics } from './key-statistics.ts';
import type { OutputTarget } from './output.ts';
import type { ReadRecord } from './record.ts';

/** One query that every task of the stage runs on its own share of the reads. */
export interface Stage {
  /** A digest of what it computes. Planning again gives the same id to the same work. */
  readonly id: string;
  readonly name: string;
  readonly sql: string;
  readonly reads: readonly Read[];
  readonly columns: readonly Column[];
  readonly exchange: Exchange;
  /** The query's rows go through this operator, and `columns` are those of what it gives. */
  readonly operator?: OperatorWork;
  /** The stages with the same one are the iterations of a loop, and make one entry in the run record. */
  readonly loop?: string;
  /** Only the first so many rows are used, in task order. */
  readonly limit?: number;
  readonly readsClock?: boolean;
  /** It calls functions of the job's own. */
  readonly callsFunctions?: boolean;
  /** Another run may get other rows from the same reads, as with `random()` or `now()`. */
  readonly volatile?: boolean;
  /** Why it has to run as one task. */
  readonly fallback: string | null;
  /** Stages that it does not read, but whose sizes decide whether it is wanted at all. */
  readonly after: readonly string[];
  readonly estimatedRows?: number;
  readonly estimatedBytes: number;
}

/** What an operator that is not SQL has to do in a task. */
export interface OperatorWork {
  readonly name: string;
  /** Plain data that only the operator understands. */
  readonly work: unknown;
}

export interface InputRead {
  readonly kind: 'input';
  readonly name: string;
  /** `broadcast`: the input is small, and every task reads all of it. */
  readonly mode: 'split' | 'broadcast';
  readonly source: string;
  readonly scan: string;
  readonly digest: string;
  /** Each task takes a range of this column, the same range in every read of the stage that has one. */
  readonly rangeKey?: string;
  readonly runtimeFilters?: readonly RuntimeFilter[];
}

/** Rows whose `column` is not among these keys cannot match in a later join, and need not be read. */
export interface RuntimeFilter extends KeyStatistics {
  readonly column: string;
  readonly type: string;
}

export interface Bucketing {
  /** SQL for a row's bucket. */
  readonly bucket: string;
  readonly buckets: number;
  /** It follows estimates and changes no row, so it is no part of a stage's identity. */
  readonly layout?: Layout;
}

export interface Layout {
  /** Every task is expected to fill every bucket, so each can be written straight to a file of its own. */
  readonly dense: boolean;
  /** A task's rows up to this size in memory go into one file, which the few reducers all read and filter. */
  readonly sharedBytes: number;
}

export interface StageRead {
  readonly kind: 'stages';
  readonly name: string;
  readonly mode: ReadRecord['mode'];
  /** Their rows follow one another in this order. */
  readonly stages: readonly string[];
  readonly columns: readonly Column[];
  /** A side of a grid join: it is cut into this many slices, and each meets every slice of the other side. */
  readonly slices?: number;
  /** The same for a side of a skew join, by bucket. Any other bucket of this read may be sliced too. */
  readonly hotBuckets?: Readonly<Record<number, number>>;
  /** The rows go through this operator before the query sees them. */
  readonly operator?: OperatorWork;
}

export type Read = InputRead | StageRead;

interface Measuring {
  /** SQL for the join keys whose statistics are wanted. */
  readonly measuredKeys?: readonly string[];
}

/** What a task does with its rows. */
export type Exchange =
  | ({ readonly kind: 'keep'; readonly sampleKey?: string } & Measuring)
  | ({ readonly kind: 'hash' | 'range'; readonly on: string } & Bucketing & Measuring)
  /** It stores no rows. Its operator leaves totals in the manifest, and the coordinator merges them. */
  | { readonly kind: 'accumulator' }
  | { readonly kind: 'result'; readonly table: string; readonly target: OutputTarget | undefined };

/** What planning learns from a finished stage. */
export interface StageStatistics {
  readonly tasks: number;
  readonly rows: number;
  readonly accumulator?: unknown;
  /** An estimate of its rows' size in memory, never below their stored size. */
  readonly size: number;
  /** The same for each bucket. Empty buckets at the end may be left out. */
  readonly bucketSizes?: readonly number[];
  /** Sort keys in hex, each standing for `weight` rows. */
  readonly samples: readonly { readonly key: string; readonly weight: number }[];
  /** By the key's SQL. A key that was always NULL is left out. */
  readonly keys: Readonly<Record<string, KeyStatistics>>;
}

export function digestOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 12);
}

/** The stages that must finish before this one starts. */
export function prerequisitesOf({ reads, after }: Stage): string[] {
  return [...reads.flatMap((read) => (read.kind === 'stages' ? read.stages : [])), ...after];
}

export function roleOf({ reads, exchange }: Stage): 'mapper' | 'reducer' {
  return exchange.kind === 'accumulator' || reads.length === 0 || reads.some((read) => read.kind === 'input')
    ? 'mapper'
    : 'reducer';
}
