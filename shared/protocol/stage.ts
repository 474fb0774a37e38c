import { createHash } from 'node:crypto';
import type { KMeansWork, Tally } from '../operators/kmeans/pass.ts';
import type { OutputTarget } from '../outputs/output.ts';
import type { Spans } from '../shuffle/key-statistics.ts';
import type { Bucketing } from '../shuffle/write.ts';
import type { Column } from '../sql/column.ts';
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
  /** The query's rows, whose columns have these names, go through this table's `map`. `columns` are those of its pairs. */
  readonly map?: { readonly table: string; readonly names: readonly string[] };
  /** The query's rows are points, for this pass. */
  readonly kmeans?: KMeansWork;
  /** Why it has to run as one task. */
  readonly fallback: string | null;
  /** Stages that it does not read, but whose sizes decide whether it is wanted at all. */
  readonly after: readonly string[];
  readonly estimatedBytes: number;
}

export interface InputRead {
  readonly kind: 'input';
  readonly name: string;
  readonly mode: 'split';
  readonly source: string;
  readonly scan: string;
  readonly digest: string;
}

export interface StageRead {
  readonly kind: 'stages';
  readonly name: string;
  readonly mode: ReadRecord['mode'];
  /** Their rows follow one another in this order. */
  readonly stages: readonly string[];
  readonly columns: readonly Column[];
  /** They are pairs, and the query sees what this table's `reduce` makes of them. */
  readonly reduce?: { readonly table: string; readonly made: readonly Column[] };
}

export type Read = InputRead | StageRead;

/** What a task does with its rows. */
export type Exchange =
  | { readonly kind: 'keep'; readonly sampleKey?: string }
  | ({ readonly kind: 'hash' | 'range'; readonly on: string } & Bucketing)
  /** It stores none, and leaves what it found in its manifest. */
  | { readonly kind: 'tally' }
  | { readonly kind: 'result'; readonly table: string; readonly target: OutputTarget | undefined };

/** What planning learns from a finished stage. */
export interface Measure {
  readonly tasks: number;
  readonly rows: number;
  readonly tally?: Tally;
  /** An estimate of its rows' size in memory, never below their stored size. */
  readonly size: number;
  /** Sort keys in hex, each standing for `weight` rows. */
  readonly samples: readonly { readonly key: string; readonly weight: number }[];
  readonly spans: Spans;
}

export function digestOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 12);
}

/** The stages that must finish before this one starts. */
export function prerequisitesOf({ reads, after }: Stage): string[] {
  return [...reads.flatMap((read) => (read.kind === 'stages' ? read.stages : [])), ...after];
}

export function roleOf({ reads, kmeans }: Stage): 'mapper' | 'reducer' {
  return kmeans || reads.length === 0 || reads.some((read) => read.kind === 'input') ? 'mapper' : 'reducer';
}
