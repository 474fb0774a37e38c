import { required } from '../../errors.ts';
import type { Column } from '../../sql/column.ts';
import type { Expression } from '../../sql/expression.ts';
import { compare, literal, ref, sql } from '../../sql/expression.ts';
import { type Assignment, type OverlapSplit, RANGE, type WindowFunction } from '../logical/calls.ts';
import type { Window } from '../logical/relation.ts';
import { ANYWHERE, groupsTogether, hashKeyOf } from './distribution.ts';
import type { Fragment } from './fragment.ts';
import { addColumns, addFilter, addProjection, crossJoin } from './fragment.ts';
import type { Planner } from './planner.ts';
import { readAsRanges, readWithPositions } from './positions.ts';
import { addRange, exchangeRanges, fitsOneTask, type Sampled, sample, uncuttable } from './range-partition.ts';
import { aggregateWhole } from './whole-aggregate.ts';
import { carryBetweenRanges, shifted } from './window-carry.ts';

export function planWindow(planner: Planner, { input, partition, assignments, columns }: Window): Fragment {
  const fragment = planner.fragmentOf(input);
  if (partition.length === 0) return planGlobalWindow(planner, fragment, assignments, columns);
  const together = groupsTogether(fragment.distribution, partition)
    ? fragment
    : planner.group(fragment, partition.map(hashKeyOf));
  return addProjection(together, columns, assignments, 'window');
}

/** Functions with no PARTITION BY. If they have splits, those are of one kind and have one order. */
function planGlobalWindow(
  planner: Planner,
  input: Fragment,
  functions: readonly WindowFunction[],
  columns: readonly Column[],
): Fragment {
  const inOneTask = (rows: Fragment, reason?: string): Fragment =>
    addProjection(planner.gather(rows, reason), columns, functions, 'window');
  const splits = functions.flatMap(({ column, split }) => (split ? { ...split, column } : []));
  const [first] = splits;
  if (!first || splits.length < functions.length)
    return inOneTask(input, 'a window function has no PARTITION BY, and its frame cannot be cut into ranges');
  if (input.distribution.kind === 'single') return addProjection(input, columns, functions, 'window');

  if (first.kind === 'whole') {
    const rows = planner.resume(planner.store(input));
    const calls = splits.flatMap((split) => (split.kind === 'whole' ? split.call : []));
    const totals = planner.store(aggregateWhole(planner, rows, calls));
    return addProjection(crossJoin(rows, planner.broadcast(totals, 'value')), columns, [], 'window');
  }

  const sampled = sample(planner, input, first.order);
  if (!sampled && first.order.length > 0) return inOneTask(input, uncuttable(first.order));
  const stored = sampled ?? planner.store({ ...input, distribution: ANYWHERE });
  if (fitsOneTask(planner, stored)) return inOneTask(planner.resume(stored));
  if (first.kind === 'overlap' && sampled)
    return overlapRanges(
      planner,
      sampled,
      first,
      splits.filter((split) => split.kind === 'overlap'),
      columns,
    );

  const ranged = sampled
    ? exchangeRanges(planner, addRange(readWithPositions(sampled), sampled, RANGE), sampled, RANGE)
    : readAsRanges(stored);
  const carried = splits.filter((split) => split.kind === 'carry');
  return addProjection(carryBetweenRanges(planner, ranged, carried), columns);
}

/** Copies each row to all ranges whose frames can reach it, and keeps its result from its own. */
function overlapRanges(
  planner: Planner,
  sampled: Sampled,
  { order, preceding, following }: OverlapSplit,
  functions: readonly Assignment[],
  columns: readonly Column[],
): Fragment {
  const { column: key, direction } = required(order[0], 'the key of a RANGE frame');
  const [home, from, to] = ['#home', '#from', '#to'].map((name) => ({ ...RANGE, name })) as [Column, Column, Column];
  const [forward, backward] = direction.startsWith('ASC') ? (['+', '-'] as const) : (['-', '+'] as const);
  const [earliest, latest] = [shifted(key, backward, following), shifted(key, forward, preceding)];
  let rows = addRange(planner.resume(sampled), sampled, home);
  rows = addRange(addRange(rows, sampled, from, [earliest]), sampled, to, [latest]);

  // A key so large that it cannot be shifted reaches to the end.
  const reach = (value: Expression, range: Column, end: number): Expression =>
    sql`CASE WHEN ${value} IS NULL AND ${ref(key)} IS NOT NULL THEN ${literal(end)} ELSE ${ref(range)} END`;
  const [first, last] = [reach(earliest, from, 0), reach(latest, to, sampled.cuts.length)];
  const ranges = sql`unnest(generate_series(least(${first}, ${ref(home)}), greatest(${last}, ${ref(home)})))`;
  const copies = addProjection(rows, [...sampled.columns, home, RANGE], [{ column: RANGE, value: ranges }]);
  const windowed = addColumns(exchangeRanges(planner, copies, sampled, RANGE), functions, 'window');
  return addProjection(addFilter(windowed, [compare(ref(home), '=', ref(RANGE))]), columns);
}
