/**
 * `count(DISTINCT x) ... GROUP BY g` and its kin, once the shuffle on `g` has shown a group too large for one task. The
 * rows are shuffled again on `(g, x)`, which spreads the group and leaves each value once. The call then splits as any
 * other does. Calls with different arguments take their own ways, and their results are joined on `g`.
 */
import type { Column } from '../../../sql/column.ts';
import { allOf, compare, ref, sql } from '../../../sql/expression.ts';
import { dependsOnOrder } from '../../logical/aggregates/aggregate-traits.ts';
import { columnsOf } from '../../logical/build.ts';
import type { AggregateCall, Arguments } from '../../logical/calls.ts';
import { keyOf } from '../../logical/relation.ts';
import { ANYWHERE, hashKeyOf } from '../distribution.ts';
import { addProjection, type Fragment, joinInTask } from '../fragment.ts';
import { bucketSizesOf, hotBuckets } from '../hot-buckets.ts';
import type { Planner } from '../planner.ts';
import { addAggregate, addFinalAggregate, type SplitCall } from './aggregate-steps.ts';

/** It takes two more shuffles, which only a bucket of this many tasks' shares is worth. */
const MIN_SHARES = 2;

/** Undefined if no group is hot, or if some call needs all of its group's rows in one task. */
export function aggregateHotGroups(
  planner: Planner,
  shuffled: Fragment,
  groups: readonly Column[],
  calls: readonly AggregateCall[],
): Fragment | undefined {
  const { tuning } = planner.plan;
  const sizes = bucketSizesOf(planner, shuffled) ?? [];
  if (hotBuckets(tuning, sizes, MIN_SHARES * tuning.partitionSize).length === 0) return undefined;
  const byArguments = new Map<string, { args?: Arguments; members: SplitCall[] }>();
  for (const { column, name, split: own, holistic } of calls) {
    const split = own ?? (holistic?.method.kind === 'split' && !dependsOnOrder(name) && holistic.method.split);
    if (!split) return undefined;
    const args = holistic?.arguments;
    const key = JSON.stringify(args ?? null);
    byArguments.set(key, { args, members: [...(byArguments.get(key)?.members ?? []), { column, split }] });
  }

  const rows = planner.resume({ ...planner.store(shuffled), distribution: ANYWHERE });
  const parts = [...byArguments.values()].map(({ args, members }) => {
    const values = args ? distinctValues(planner, rows, groups, args) : rows;
    const partials = members.flatMap(({ split }) => split.partials);
    const partial = addAggregate(values, groups, partials, 'partial aggregate');
    return addFinalAggregate(shuffleOn(planner, partial, groups), groups, members);
  });
  return parts.reduce((left, right) => joinOnGroups(left, right, groups));
}

function shuffleOn(planner: Planner, rows: Fragment, columns: readonly Column[]): Fragment {
  return planner.shuffle(rows, columns.map(keyOf).map(hashKeyOf));
}

/** A row that fails the FILTER becomes NULL, which the call skips, so that its group is still there. */
function distinctValues(planner: Planner, rows: Fragment, groups: readonly Column[], args: Arguments): Fragment {
  const values = args.values.map(({ column, value }) => ({
    column,
    value: args.where.length === 0 ? value : sql`CASE WHEN ${allOf(args.where)} THEN ${value} END`,
  }));
  const columns = [...groups, ...columnsOf(values)];
  const partial = addAggregate(addProjection(rows, columns, values), columns, [], 'partial distinct');
  return addAggregate(shuffleOn(planner, partial, columns), columns, [], 'distinct');
}

/** Both have one row for each group, in the same tasks. */
function joinOnGroups(left: Fragment, right: Fragment, groups: readonly Column[]): Fragment {
  const copies = groups.map((column) => ({ column: { ...column, name: `other ${column.name}` }, value: ref(column) }));
  const results = right.columns.filter((column) => !groups.includes(column));
  const renamed = addProjection(right, [...columnsOf(copies), ...results], copies);
  const conditions = copies.map(({ column, value }) => compare(value, 'IS NOT DISTINCT FROM', ref(column)));
  return addProjection(joinInTask(left, renamed, conditions), [...left.columns, ...results]);
}
