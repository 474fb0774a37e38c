/**
 * The parts of an aggregate, as templates of SQL. `@arg0` is the first argument. In `merges`, `@name` is a partial;
 * in `finish`, `@merged.name` is a merge.
 */
import type { SortKey } from '../calls.ts';

/** A way to merge values that gives a value of the same kind, and skips NULLs. So it can be applied in steps. */
export interface Combiner {
  /** Merges the values in a column. */
  rows(value: string): string;
  /** Merges a few values in one row. */
  values(values: readonly string[]): string;
}

export interface Merge {
  readonly of: string;
  readonly by: Combiner;
}

export interface State {
  /** Aggregates over a task's rows. */
  readonly partials: Readonly<Record<string, string>>;
  /** Plain SQL serves an aggregate. A running window needs every one to be a `Merge`. */
  readonly merges: Readonly<Record<string, string | Merge>>;
  readonly finish: string;
}

export interface Usage {
  readonly args: readonly string[];
  readonly orders: readonly { readonly value: string; readonly direction: SortKey['direction'] }[];
  /** Of the result. */
  readonly type: string;
  argType(): Promise<string>;
  /** A call with its FILTER and OVER clauses. `where` is for rows that the function does not skip by itself. */
  over(call: string, where?: string): string;
}

/** Undefined for a form that does not split. */
export type Splitter = (usage: Usage) => State | undefined | Promise<State | undefined>;

export function byAggregate(name: string, ...constants: string[]): Combiner {
  return {
    rows: (value) => `${name}(${[value, ...constants].join(', ')})`,
    values: (values) => `list_aggregate(${[`[${values.join(', ')}]`, `'${name}'`, ...constants].join(', ')})`,
  };
}

/** `reduce` gets a list of the values that are not NULL, or NULL if there are none. */
export function byList(reduce: (list: string) => string): Combiner {
  return {
    rows: (value) => reduce(`list(${value}) FILTER (WHERE ${value} IS NOT NULL)`),
    values: (values) => reduce(`nullif(list_filter([${values.join(', ')}], lambda part: part IS NOT NULL), [])`),
  };
}

export const SUM: Combiner = {
  rows: (value) => `sum(${value})`,
  values: (values) =>
    `CASE WHEN ${values.map((value) => `${value} IS NOT NULL`).join(' OR ')} ` +
    `THEN ${values.map((value) => `coalesce(${value}, 0)`).join(' + ')} END`,
};
