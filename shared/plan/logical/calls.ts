/** The calls of an aggregate or window operator, each with what the physical planner needs to spread it over tasks. */

import type { Column } from '../../sql/column.ts';
import type { Expression } from '../../sql/expression.ts';

export interface Assignment {
  readonly column: Column;
  readonly value: Expression;
}

export interface SortKey {
  readonly column: Column;
  readonly direction: `${'ASC' | 'DESC'} NULLS ${'FIRST' | 'LAST'}`;
}

/** How an aggregate splits into a partial and a final aggregate. */
export interface AggregateSplit {
  /** Aggregates over each task's rows. */
  readonly partials: readonly Assignment[];
  /** Aggregates over the partials, by the name that `finish` knows them by. */
  readonly merges: Readonly<Record<string, Expression>>;
  readonly finish: Expression;
}

export interface AggregateCall extends Assignment {
  readonly name: string;
  readonly split: AggregateSplit | undefined;
  readonly ignoresDuplicates: boolean;
  /** For a call that has no `split`, if it is over a whole table or over DISTINCT values. */
  readonly holistic?: Holistic;
}

/** The rows that a holistic aggregate sees. Calls that agree on them share their stages. */
export interface Arguments {
  readonly where: readonly Expression[];
  readonly values: readonly Assignment[];
  readonly distinct: boolean;
  readonly skipsNulls?: boolean;
}

export interface Holistic {
  readonly arguments: Arguments;
  /** The call, over the arguments' columns and without its FILTER. */
  readonly value: Expression;
  readonly method: Method;
  /** DuckDB's own answer is an estimate. `method` gives the exact one. */
  readonly approximate?: boolean;
}

export type Method =
  | { readonly kind: 'split'; readonly split: AggregateSplit }
  /** The result holds every value, so one task has to. */
  | { readonly kind: 'collect' }
  /** An aggregate over the distinct values, with how often each occurs and, if wanted, its first position. */
  | { readonly kind: 'frequencies'; readonly count: Column; readonly first?: Column; readonly split: AggregateSplit }
  | Quantiles
  /** The median of each value's `deviation` from the `median`. `finish` reads that under the deviation's name. */
  | { readonly kind: 'mad'; readonly median: Column; readonly deviation: Assignment; readonly finish: Expression };

export interface Quantiles {
  readonly kind: 'quantiles';
  readonly function: 'median' | 'quantile_cont' | 'quantile_disc';
  /** As DuckDB prints them. One below zero counts from the top. */
  readonly fractions: readonly string[];
  readonly areDecimal: boolean;
  readonly isList: boolean;
}

export interface WindowFunction extends Assignment {
  /** For a function with no PARTITION BY, if it can be spread. */
  readonly split?: WindowSplit;
}

export type WindowSplit = { readonly kind: 'whole'; readonly call: AggregateCall } | CarrySplit | OverlapSplit;

/** A task computes `value` over its own ranges of the order, with what the other ranges hand it. */
export interface CarrySplit {
  readonly kind: 'carry';
  readonly order: readonly SortKey[];
  readonly value: Expression;
  /** Then rows with equal keys may be in different ranges. */
  readonly ignoresPeers?: boolean;
  /** Columns that `value` reads, computed before any other range's rows are added. */
  readonly helpers?: readonly Assignment[];
  readonly edges?: Edges;
  readonly totals?: Totals;
}

/** The rows at both ends of each range that the frames of other ranges can reach. */
export interface Edges {
  readonly rows?: number;
  /** Groups of peers. */
  readonly groups?: number;
  /** As many `rows` again, among those where this is not NULL. */
  readonly notNull?: Expression;
  /** Those whose key is within these distances of the end. */
  readonly distances?: readonly Expression[];
}

/** Aggregates of each range, without its edge rows if the function has `edges`, and merges of those for `value` to read. */
export interface Totals {
  readonly partials: readonly Assignment[];
  readonly merges: Partial<Record<'before' | 'after' | 'all', AggregateSplit['merges']>>;
  /** The partials must see their rows in order. */
  readonly ordered?: boolean;
}

/** A frame that ends on both sides, and reaches too far for `Edges`. Each row is copied to the ranges whose frames can reach it. */
export interface OverlapSplit {
  readonly kind: 'overlap';
  readonly order: readonly SortKey[];
  readonly value: Expression;
  /** How far the frame reaches. Each column is for the largest value among all rows. */
  readonly preceding: readonly Assignment[];
  readonly following: readonly Assignment[];
  /** For distances in rows or groups: the number of each, which stands in for the order. */
  readonly place?: WindowFunction;
}

/** The number of a row's range. Ranges follow one another in the window's order, and as a rule peers share one. */
export const RANGE: Column = { name: '#range', type: 'BIGINT' };

/** A row's place in the input, from 0. */
export const POSITION: Column = { name: '#position', type: 'BIGINT' };
