/**
 * A join of intervals that overlap: `a.start <= b.end AND b.start <= a.end`. A value is an interval too, so this covers
 * `a.x BETWEEN b.low AND b.high`. Both sides are cut into the same ranges, and a row goes to each range that its interval
 * touches. A pair counts in the task where the later of the two starts.
 */
import type { Column } from '../../../sql/column.ts';
import { anyOf, compare, ref, sameExpression, sql } from '../../../sql/expression.ts';
import { RANGE } from '../../logical/calls.ts';
import type { Join, Key } from '../../logical/relation.ts';
import { addAggregate } from '../aggregates/aggregate-steps.ts';
import { addFilter, addProjection, crossJoin, type Fragment } from '../fragment.ts';
import type { Planner } from '../planner.ts';
import { addRange, exchangeRanges, fitsOneTask, type Sampled, sampleBoth } from '../range-partition.ts';
import { joinCopies, needsIds, readSide } from './copied-join.ts';
import { inequalitiesOf, keyColumn } from './inequalities.ts';
import { bothSides, type Side, type Sides } from './join-sides.ts';
import { joinSteps } from './join-steps.ts';

type Intervals = Readonly<Record<Side, { readonly start: Key; readonly end: Key }>>;

const FIRST: Column = { name: '#first', type: 'BIGINT' };
const LAST: Column = { name: '#last', type: 'BIGINT' };
const TASK_START: Column = { name: '#task start', type: 'BIGINT' };
const STARTS_HERE = bothSides((side): Column => ({ name: `#${side} starts here`, type: 'BOOLEAN' }));

/** Undefined if the conditions make no band. */
export function bandJoin(planner: Planner, join: Join, sides: Sides, after: readonly string[]): Fragment | undefined {
  const intervals = intervalsOf(join);
  if (!intervals) return undefined;
  const start = bothSides((side) => [keyColumn(`#${side} start`, intervals[side].start)]);
  const sampled = sampleBoth(planner, sides, start, after);
  if (!sampled) return undefined;
  if (fitsOneTask(planner, sampled.left, sampled.right)) {
    const gathered = bothSides((side) => planner.gather(planner.resume(sampled[side])));
    return joinSteps(join, gathered, gathered.left.distribution, 'join');
  }

  const isCopied = bothSides((side) => !isPoint(intervals, side));
  const ids = bothSides((side) => (isCopied[side] && needsIds(join, side) ? side : undefined));
  const rows = bothSides((side) => readSide(sampled[side], { mode: 'split' }, ids[side]));
  const paired = bothSides((side) => {
    if (isCopied[side]) return copyToRanges(planner, rows[side], sampled[side], intervals[side].end, side);
    const ranged = { ...addRange(rows[side], sampled[side], RANGE), columns: sides[side].columns };
    return exchangeRanges(planner, ranged, sampled[side], RANGE);
  });
  const once = isCopied.left && isCopied.right ? anyOf([ref(STARTS_HERE.left), ref(STARTS_HERE.right)]) : undefined;
  const numbered = bothSides((side) => ids[side] && rows[side]);
  return joinCopies(planner, join, { paired, numbered, once, label: 'band join' });
}

function intervalsOf(join: Join): Intervals | undefined {
  const all = inequalitiesOf(join);
  const found = all.flatMap((up) =>
    all.flatMap((down) => {
      const isAlike = up.left.type === down.left.type && up.left.collation === down.left.collation;
      if (up.lower !== 'left' || down.lower !== 'right' || !isAlike) return [];
      return { left: { start: up.left, end: down.left }, right: { start: down.right, end: up.right } };
    }),
  );
  return found.find((one) => isPoint(one, 'left') || isPoint(one, 'right')) ?? found[0];
}

function isPoint(intervals: Intervals, side: Side): boolean {
  return sameExpression(intervals[side].start.value, intervals[side].end.value);
}

/** A task has adjacent ranges, and keeps one copy of each row. So DuckDB is left its own way to join on inequalities. */
function copyToRanges(planner: Planner, rows: Fragment, sampled: Sampled, endKey: Key, side: Side): Fragment {
  const end = keyColumn('#end', endKey);
  const ranged = addRange(addRange(rows, sampled, FIRST), sampled, LAST, [end.value]);
  const last = sql`CASE WHEN ${end.value} IS NOT NULL THEN ${ref(LAST)} END`;
  const ranges = sql`unnest(generate_series(${ref(FIRST)}, greatest(${ref(FIRST)}, ${last})))`;
  const copies = addProjection(ranged, [...rows.columns, FIRST, RANGE], [{ column: RANGE, value: ranges }]);
  const arrived = exchangeRanges(planner, copies, sampled, RANGE);

  const taskStart = addAggregate(arrived, [], [{ column: TASK_START, value: sql`min(${ref(RANGE)})` }]);
  const isEarliest = compare(ref(RANGE), '=', sql`greatest(${ref(FIRST)}, ${ref(TASK_START)})`);
  const starts = { column: STARTS_HERE[side], value: compare(ref(RANGE), '=', ref(FIRST)) };
  return addProjection(
    addFilter(crossJoin(arrived, taskStart), [isEarliest]),
    [...rows.columns, starts.column],
    [starts],
  );
}
