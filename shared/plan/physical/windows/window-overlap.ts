/** Frames that end on both sides, however far. A row is copied to all ranges whose frames can reach it. */
import { required } from '../../../errors.ts';
import type { Column } from '../../../sql/column.ts';
import type { Expression } from '../../../sql/expression.ts';
import { compare, isConstant, literal, ref, sql } from '../../../sql/expression.ts';
import { type Assignment, type OverlapSplit, RANGE } from '../../logical/calls.ts';
import { addAggregate } from '../aggregates/aggregate-steps.ts';
import { addColumns, addFilter, addProjection, crossJoin, type Fragment } from '../fragment.ts';
import type { Planner } from '../planner.ts';
import { addRange, exchangeRanges, type Sampled } from '../range-partition.ts';
import { shifted } from './window-carry.ts';

const [HOME, FROM, TO] = ['#home', '#from', '#to'].map((name) => ({ ...RANGE, name })) as [Column, Column, Column];

/** A row's results are those from its own range. */
export function overlapRanges(
  planner: Planner,
  sampled: Sampled,
  { preceding, following }: OverlapSplit,
  functions: readonly Assignment[],
): Fragment {
  const { column: key, direction } = required(sampled.keys[0], 'the key of a frame');
  const { rows: measured, largest } = withLargest(planner, planner.resume(sampled), [...preceding, ...following]);
  const [forward, backward] = direction.startsWith('ASC') ? (['+', '-'] as const) : (['-', '+'] as const);
  const earliest = shifted(key, backward, following.map(largest));
  const latest = shifted(key, forward, preceding.map(largest));
  const rows = addRange(addRange(addRange(measured, sampled, HOME), sampled, FROM, [earliest]), sampled, TO, [latest]);

  // A key so large that it cannot be shifted reaches to the end.
  const reach = (value: Expression, range: Column, end: number): Expression =>
    sql`CASE WHEN ${value} IS NULL AND ${ref(key)} IS NOT NULL THEN ${literal(end)} ELSE ${ref(range)} END`;
  const [first, last] = [reach(earliest, FROM, 0), reach(latest, TO, sampled.cuts.length)];
  const ranges = sql`unnest(generate_series(least(${first}, ${ref(HOME)}), greatest(${last}, ${ref(HOME)})))`;
  const copies = addProjection(rows, [...sampled.columns, HOME, RANGE], [{ column: RANGE, value: ranges }]);
  const windowed = addColumns(exchangeRanges(planner, copies, sampled, RANGE), functions, 'window');
  return addFilter(windowed, [compare(ref(HOME), '=', ref(RANGE))]);
}

/** For distances that differ from row to row, hands every row the largest of all. */
function withLargest(
  planner: Planner,
  rows: Fragment,
  distances: readonly Assignment[],
): { rows: Fragment; largest: (distance: Assignment) => Expression } {
  const largest = ({ column, value }: Assignment): Expression => (isConstant(value) ? value : ref(column));
  const varying = [...new Map(distances.map((one) => [one.column.name, one])).values()].filter(
    ({ value }) => !isConstant(value),
  );
  if (varying.length === 0) return { rows, largest };
  const maxima = (of: (distance: Assignment) => Expression): Assignment[] =>
    varying.map((distance) => ({ column: distance.column, value: sql`max(${of(distance)})` }));
  const partials = {
    ...addAggregate(
      rows,
      [],
      maxima(({ value }) => value),
      'longest frame',
    ),
    rows: 1,
  };
  const overall = planner.store(addAggregate(planner.gather(partials), [], maxima(largest), 'aggregate'));
  return { rows: crossJoin(rows, planner.broadcast(overall, 'value')), largest };
}
