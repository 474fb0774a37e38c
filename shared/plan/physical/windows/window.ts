import type { Column } from '../../../sql/column.ts';
import { RANGE, type WindowFunction } from '../../logical/calls.ts';
import type { Window } from '../../logical/relation.ts';
import { aggregateWhole } from '../aggregates/whole-aggregate.ts';
import { ANYWHERE, groupsTogether, hashKeyOf } from '../distribution.ts';
import type { Fragment } from '../fragment.ts';
import { addProjection, crossJoin } from '../fragment.ts';
import type { Planner } from '../planner.ts';
import { readAsRanges, readWithPositions } from '../positions.ts';
import {
  addRange,
  ascending,
  cutThroughTies,
  exchangeRanges,
  fitsOneTask,
  sample,
  uncuttable,
} from '../range-partition.ts';
import { carryBetweenRanges } from './window-carry.ts';
import { overlapRanges } from './window-overlap.ts';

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

  const place = first.kind === 'overlap' && first.place;
  const placed = place ? planGlobalWindow(planner, input, [place], [...input.columns, place.column]) : input;
  const order = place ? ascending([place]) : first.order;
  const sampled = sample(planner, placed, order);
  if (!sampled && order.length > 0) return inOneTask(input, uncuttable(order));
  const stored = sampled ?? planner.store({ ...input, distribution: ANYWHERE });
  if (fitsOneTask(planner, stored)) return inOneTask(planner.resume(stored));
  if (first.kind === 'overlap' && sampled) {
    const overlapping = splits.filter((split) => split.kind === 'overlap');
    return addProjection(overlapRanges(planner, sampled, first, overlapping), columns);
  }

  const carried = splits.filter((split) => split.kind === 'carry');
  const cut =
    sampled && carried.every(({ ignoresPeers }) => ignoresPeers) ? cutThroughTies(planner, sampled, order) : sampled;
  const ranged = cut
    ? exchangeRanges(planner, addRange(readWithPositions(cut), cut, RANGE), cut, RANGE)
    : readAsRanges(stored);
  return addProjection(carryBetweenRanges(planner, ranged, carried), columns);
}
