/** Aggregates of a whole table, of which some are holistic. Each kind takes its own way, and the results are put side by side. */
import type { Column } from '../../../sql/column.ts';
import { cast, columnsIn, isNotNull, raw, ref, sql } from '../../../sql/expression.ts';
import { MEDIAN } from '../../logical/aggregates/quantiles.ts';
import { columnsOf } from '../../logical/build.ts';
import type { AggregateCall, Arguments, Assignment, Holistic } from '../../logical/calls.ts';
import { POSITION } from '../../logical/calls.ts';
import { type Aggregate, keyOf } from '../../logical/relation.ts';
import { ANYWHERE, groupsTogether, hashKeyOf, SINGLE, seenThrough } from '../distribution.ts';
import type { Fragment } from '../fragment.ts';
import { addFilter, addProjection, crossJoin, narrow } from '../fragment.ts';
import type { Planner } from '../planner.ts';
import { readWithPositions } from '../positions.ts';
import { planAggregate, withoutDuplicates } from './aggregate.ts';
import { addAggregate, addFinalAggregate, type SplitCall } from './aggregate-steps.ts';
import { selectQuantiles } from './quantiles.ts';

/** DuckDB's estimate rests on the order of the values. Up to this many rows, one task gets them all and gives that very one. */
const MAX_ESTIMATED_ROWS = 100_000;

type HolisticCall = Holistic & { readonly column: Column };

export function planAnyAggregate(planner: Planner, relation: Aggregate): Fragment {
  const { calls } = relation;
  const spreads = calls.some(({ holistic }) => holistic) && calls.every(({ split, holistic }) => split || holistic);
  if (!spreads || relation.groups) return planAggregate(planner, relation);
  return aggregateWhole(planner, planner.fragmentOf(relation.input), calls);
}

/** Every call has a `split` or is `holistic`. */
export function aggregateWhole(planner: Planner, input: Fragment, calls: readonly AggregateCall[]): Fragment {
  if (input.distribution.kind === 'single') return inOneTask(planner, input, calls);
  const splits = calls.flatMap(({ column, split }) => (split ? { column, split } : []));
  const classes = new Map<string, HolisticCall[]>();
  for (const { column, holistic } of calls) {
    if (!holistic) continue;
    const key = JSON.stringify([holistic.arguments, holistic.method.kind]);
    classes.set(key, [...(classes.get(key) ?? []), { ...holistic, column }]);
  }
  const used = new Set(calls.flatMap(({ value }) => columnsIn(value)));
  const needed = input.columns.filter(({ name }) => used.has(name));
  const lean = narrow({ ...input, distribution: seenThrough(input.distribution, needed) }, needed);
  const estimates = calls.some(({ holistic }) => holistic?.approximate);
  const stored =
    estimates || classes.size + Math.min(splits.length, 1) > 1
      ? planner.store(estimates ? { ...lean, distribution: ANYWHERE } : lean)
      : undefined;
  const rows = stored ? planner.resume(stored) : lean;
  if (stored && estimates && (planner.statisticsOf(stored)?.rows ?? Infinity) <= MAX_ESTIMATED_ROWS)
    return inOneTask(planner, rows, calls);
  const parts = [...classes.values()].flatMap((members) => aggregateClass(planner, rows, members));
  if (splits.length > 0) parts.push(merged(planner, rows, splits));
  return { ...parts.reduce(crossJoin), distribution: SINGLE, rows: 1 };
}

function inOneTask(planner: Planner, rows: Fragment, calls: readonly Assignment[], reason?: string): Fragment {
  return addAggregate(planner.gather(rows, reason), [], calls, 'aggregate');
}

function merged(planner: Planner, rows: Fragment, calls: readonly SplitCall[]): Fragment {
  const partials = calls.flatMap(({ split }) => split.partials);
  const partial = { ...addAggregate(rows, [], partials, 'partial aggregate'), rows: 1 };
  return addFinalAggregate(planner.gather(partial), [], calls);
}

function argumentsOf(rows: Fragment, { where, values, skipsNulls }: Arguments): Fragment {
  const columns = columnsOf(values);
  const distribution = seenThrough(rows.distribution, columns, values);
  const computed = { ...addProjection(addFilter(rows, where), columns, values), distribution };
  return addFilter(computed, skipsNulls ? columns.map((column) => isNotNull(ref(column))) : []);
}

/** One row for each value, with `partials` of each task's rows merged by `merges`. */
function byValue(
  planner: Planner,
  rows: Fragment,
  values: readonly Column[],
  partials: readonly Assignment[] = [],
  merges: readonly Assignment[] = [],
): Fragment {
  const label = partials.length === 0 ? 'distinct' : 'count values';
  const keys = values.map(keyOf);
  if (groupsTogether(rows.distribution, keys)) return addAggregate(rows, values, partials, label);
  const partial = addAggregate(rows, values, partials, `partial ${label}`);
  return addAggregate(planner.group(partial, keys.map(hashKeyOf)), values, merges, label);
}

/** The calls have the same arguments and the same kind of method. Each fragment is one row in one task. */
function aggregateClass(planner: Planner, input: Fragment, calls: readonly HolisticCall[]): Fragment[] {
  const [{ arguments: args, method }] = calls as [HolisticCall];
  let rows = argumentsOf(input, args);
  const values = rows.columns;
  if (method.kind === 'collect') return [inOneTask(planner, args.distinct ? withoutDuplicates(rows) : rows, calls)];
  if (args.distinct) rows = byValue(planner, rows, values);
  if (method.kind === 'quantiles') return [quantiles(planner, rows, calls)];
  if (method.kind === 'mad') return calls.map((call) => medianDeviation(planner, rows, call));
  const splits = calls.flatMap(({ column, method }) => ('split' in method ? { column, split: method.split } : []));
  return [merged(planner, method.kind === 'split' ? rows : frequencies(planner, rows, calls), splits)];
}

function quantiles(planner: Planner, rows: Fragment, calls: readonly HolisticCall[]): Fragment {
  const wanted = calls.flatMap(({ column, method }) => (method.kind === 'quantiles' ? { ...method, column } : []));
  return selectQuantiles(planner, rows, wanted, (all, reason) => inOneTask(planner, all, calls, reason));
}

function medianDeviation(planner: Planner, input: Fragment, call: HolisticCall): Fragment {
  const { method, column } = call;
  if (method.kind !== 'mad') throw new Error('Only mad() has deviations.');
  const medianOf = (rows: Fragment, column: Column): Fragment => {
    const value = sql`median(${rows.columns.map(ref)})`;
    return quantiles(planner, rows, [{ ...call, column, value, method: MEDIAN }]);
  };
  const rows = planner.resume(planner.store({ ...input, distribution: ANYWHERE }));
  const median = planner.broadcast(planner.store(medianOf(rows, method.median)), 'value');
  const { deviation, finish } = method;
  const deviations = addProjection(crossJoin(rows, median), [deviation.column], [deviation]);
  return addProjection(medianOf(deviations, deviation.column), [column], [{ column, value: finish }]);
}

function frequencies(planner: Planner, rows: Fragment, calls: readonly HolisticCall[]): Fragment {
  const methods = calls.flatMap(({ method }) => (method.kind === 'frequencies' ? method : []));
  const [counts, firsts] = [methods.map(({ count }) => count), methods.flatMap(({ first }) => first ?? [])];
  const partials = [
    ...counts.map((column) => ({ column, value: raw('count(*)') })),
    ...firsts.map((column) => ({ column, value: sql`min(${ref(POSITION)})` })),
  ];
  const merges = [
    ...counts.map((column) => ({ column, value: cast(sql`sum(${ref(column)})`, 'BIGINT') })),
    ...firsts.map((column) => ({ column, value: sql`min(${ref(column)})` })),
  ];
  const placed = firsts.length > 0 ? readWithPositions(planner.store({ ...rows, distribution: ANYWHERE })) : rows;
  return byValue(planner, placed, rows.columns, partials, merges);
}
