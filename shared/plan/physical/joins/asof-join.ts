/**
 * An ASOF join with no equality to shuffle on, or with a hot key. Both sides are cut into the same ranges of their keys
 * and time. A row's match is in its own range, or else it is the nearest row of another, so every task gets those too.
 */
import type { Column } from '../../../sql/column.ts';
import { compare, isNotNull, literal, ref, sql } from '../../../sql/expression.ts';
import { RANGE } from '../../logical/calls.ts';
import type { Equality, Join } from '../../logical/relation.ts';
import { orderBy, reversed } from '../../logical/sort-keys.ts';
import { addColumns, addFilter, type Fragment, narrow, unionInTask } from '../fragment.ts';
import type { Planner } from '../planner.ts';
import { addRange, ascending, exchangeRanges, fitsOneTask, sampleBoth } from '../range-partition.ts';
import { joinCopies, needsIds, readSide } from './copied-join.ts';
import { inequalitiesOf, keyColumn } from './inequalities.ts';
import { bothSides, type Sides } from './join-sides.ts';
import { joinSteps } from './join-steps.ts';

const PLACE: Column = { name: '#place', type: 'BIGINT' };

/** Undefined if it has other conditions, which might pass over the nearest row. */
export function asOfJoin(
  planner: Planner,
  join: Join,
  sides: Sides,
  equalities: readonly Equality[],
  after: readonly string[],
): Fragment | undefined {
  const [time] = inequalitiesOf(join);
  if (!time || join.conditions.length !== equalities.length + 1) return undefined;
  const keys = bothSides((side) =>
    [...equalities, time].map((key, index) => keyColumn(`#${side} ${index}`, key[side])),
  );
  const sampled = sampleBoth(planner, sides, keys, after);
  if (!sampled) return undefined;
  if (fitsOneTask(planner, sampled.left, sampled.right)) {
    const gathered = bothSides((side) => planner.gather(planner.resume(sampled[side])));
    return joinSteps(join, gathered, gathered.left.distribution, 'join');
  }

  const ids = needsIds(join, 'right') ? 'right' : undefined;
  const rows = { left: planner.resume(sampled.left), right: readSide(sampled.right, { mode: 'split' }, ids) };
  const ranged = bothSides((side) => addRange(rows[side], sampled[side], RANGE));
  const shuffled = bothSides((side) => {
    const columns = rows[side].columns.filter((column) => !keys[side].some((key) => key.column === column));
    return exchangeRanges(planner, { ...ranged[side], columns }, sampled[side], RANGE);
  });

  const order = time.lower === 'right' ? ascending(keys.right).map(reversed) : ascending(keys.right);
  const place = { column: PLACE, value: sql`row_number() OVER (PARTITION BY ${ref(RANGE)}${orderBy(order)})` };
  const nearest = (all: Fragment): Fragment => {
    const first = addFilter(addColumns(all, [place]), [compare(ref(PLACE), '=', literal(1))], 'edges of ranges');
    return { ...narrow(first, all.columns), rows: planner.plan.tuning.buckets };
  };
  const candidates = nearest(addFilter(ranged.right, [isNotNull(time.right.value)]));
  const edges = planner.store(
    narrow(nearest(planner.gather(candidates, undefined, sampled.left.stages)), shuffled.right.columns),
  );
  const right = unionInTask(shuffled.right, planner.broadcast(edges, 'value'));
  const numbered = { right: ids && rows.right };
  return joinCopies(planner, join, { paired: { ...shuffled, right }, numbered, label: 'asof join' });
}
