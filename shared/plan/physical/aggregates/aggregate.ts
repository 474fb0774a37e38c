import { apply, ref } from '../../../sql/expression.ts';
import { equalMeansSame } from '../../../sql/types.ts';
import { columnsOf } from '../../logical/build.ts';
import type { Aggregate } from '../../logical/relation.ts';
import { keyOf } from '../../logical/relation.ts';
import { expectedDistinct } from '../../optimizer/statistics.ts';
import { groupedByRange } from '../colocation.ts';
import { groupsTogether, hashKeyOf, SINGLE } from '../distribution.ts';
import type { Fragment } from '../fragment.ts';
import { addProjection, addStep } from '../fragment.ts';
import type { Planner } from '../planner.ts';
import { addFinalAggregate } from './aggregate-steps.ts';
import { aggregateHotGroups } from './hot-groups.ts';

const MIN_GROUPS_PER_ROW = 0.7;

/** A partial aggregate in each task, an exchange on the groups, and a final aggregate; or less, where less will do. */
export function planAggregate(planner: Planner, relation: Aggregate): Fragment {
  const { groups, calls, columns } = relation;
  const keys = groups?.map(keyOf) ?? [];
  const label = calls.length === 0 && groups ? 'distinct' : 'aggregate';
  const step = { kind: 'aggregate', label, groups: groups?.map(ref) ?? [] } as const;
  const whole = (fragment: Fragment): Fragment => addStep(fragment, { ...step, columns, assignments: calls });
  const exchange = (fragment: Fragment, reason?: string): Fragment =>
    groups ? planner.group(fragment, keys.map(hashKeyOf)) : planner.gather(fragment, reason);

  const input = planner.fragmentOf(relation.input);
  if (groups && groupsTogether(input.distribution, keys)) return whole(input);
  const ranged = groups && groupedByRange(planner.plan, input, keys.map(hashKeyOf));
  if (ranged) return whole(ranged);
  const unsplit = calls.find((call) => !call.split);
  if (unsplit) {
    const rows = calls.every((call) => call.ignoresDuplicates) ? withoutDuplicates(input) : input;
    const together = exchange(rows, `${unsplit.name}() of a whole table has no partial form`);
    return (groups && aggregateHotGroups(planner, together, groups, calls)) ?? whole(together);
  }
  if (input.distribution.kind === 'single') return { ...whole(input), distribution: SINGLE };

  if (groups && barelyReduces(planner, relation, input)) return whole(exchange(input));

  const partials = calls.flatMap((call) => call.split?.partials ?? []);
  const carried = [...(groups ?? []), ...columnsOf(partials)];
  const partial = addStep(input, { ...step, label: `partial ${label}`, columns: carried, assignments: partials });
  const together = exchange({
    ...partial,
    rows: Math.min(input.rows, planner.estimator.rows(relation) * planner.tasksOf(input)),
  });
  if (calls.length === 0) return whole(together);
  const splits = calls.flatMap(({ column, split }) => (split ? { column, split } : []));
  return addProjection(addFinalAggregate(together, groups ?? [], splits), columns);
}

/** Whether one of the keys alone is known to leave each task nearly as many groups as it has rows. */
function barelyReduces(planner: Planner, { input, groups = [] }: Aggregate, fragment: Fragment): boolean {
  const rows = fragment.rows / planner.tasksOf(fragment);
  const { domains } = planner.estimator.estimate(input);
  return groups.some(({ name }) => {
    const { values = 1, table = { rows: 0 } } = domains.get(name) ?? {};
    // A join may have repeated the table's rows, and equal keys may lie together.
    const isUnique = values >= table.rows * MIN_GROUPS_PER_ROW && fragment.rows <= table.rows;
    return isUnique && expectedDistinct(values, rows) >= rows * MIN_GROUPS_PER_ROW;
  });
}

/**
 * Drops the duplicates within each task, for a consumer that ignores them. Values that merely compare equal are no
 * duplicates: the consumer may look at `CAST(x AS VARCHAR)`.
 */
export function withoutDuplicates(fragment: Fragment): Fragment {
  const { columns, distribution } = fragment;
  const floats = columns.filter(({ type }) => type === 'DOUBLE' || type === 'FLOAT');
  if (distribution.kind === 'single' || !columns.every((column) => equalMeansSame(column) || floats.includes(column)))
    return fragment;
  if (columns.length === 0) return addStep(fragment, { kind: 'sort', columns, keys: [], limit: 1 });
  const groups = [...columns.map(ref), ...floats.map((column) => apply('signbit', ref(column)))];
  return addStep(fragment, { kind: 'aggregate', label: 'partial distinct', columns, groups, assignments: [] });
}
