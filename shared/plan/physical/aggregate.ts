import { apply, ref } from '../../sql/expression.ts';
import { equalMeansSame } from '../../sql/types.ts';
import { columnsOf } from '../logical/build.ts';
import type { Aggregate } from '../logical/relation.ts';
import { keyOf } from '../logical/relation.ts';
import { estimateRows } from '../optimizer/cardinality.ts';
import { groupsTogether, hashKeyOf, SINGLE } from './distribution.ts';
import type { Fragment } from './fragment.ts';
import { addProjection, addStep } from './fragment.ts';
import type { Planner } from './planner.ts';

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
  const unsplit = calls.find((call) => !call.split);
  if (unsplit) {
    const rows = calls.every((call) => call.ignoresDuplicates) ? withoutDuplicates(input) : input;
    return whole(exchange(rows, `${unsplit.name}() of a whole table has no partial form`));
  }
  if (input.distribution.kind === 'single') return { ...whole(input), distribution: SINGLE };

  const partials = calls.flatMap((call) => call.split?.partials ?? []);
  const carried = [...(groups ?? []), ...columnsOf(partials)];
  const partial = addStep(input, { ...step, label: `partial ${label}`, columns: carried, assignments: partials });
  const together = exchange({ ...partial, rows: estimateRows(planner.plan, relation) });
  if (calls.length === 0) return whole(together);

  // The merges never leave the task, so their types need not be known.
  const merges = calls
    .flatMap((call) => Object.entries(call.split?.merges ?? {}))
    .map(([name, value]) => ({ column: { name, type: 'ANY' }, value }));
  const merged = addStep(together, {
    ...step,
    columns: [...(groups ?? []), ...columnsOf(merges)],
    assignments: merges,
  });
  return addProjection(
    merged,
    columns,
    calls.map(({ column, value, split }) => ({ column, value: split?.finish ?? value })),
  );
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
