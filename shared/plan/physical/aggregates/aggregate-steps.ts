/** The two halves of an aggregate that has been split. */
import type { Column } from '../../../sql/column.ts';
import { ref } from '../../../sql/expression.ts';
import { columnsOf } from '../../logical/build.ts';
import type { AggregateSplit, Assignment } from '../../logical/calls.ts';
import type { Fragment } from '../fragment.ts';
import { addProjection, addStep } from '../fragment.ts';

export interface SplitCall {
  readonly column: Column;
  readonly split: AggregateSplit;
}

/** Aggregates each task's own rows. */
export function addAggregate(
  fragment: Fragment,
  groups: readonly Column[],
  assignments: readonly Assignment[],
  label?: string,
): Fragment {
  const columns = [...groups, ...columnsOf(assignments)];
  return addStep(fragment, { kind: 'aggregate', label, groups: groups.map(ref), columns, assignments });
}

/** The merges never leave the task, so their types need not be known. */
export function asAssignments(merges: readonly AggregateSplit['merges'][]): Assignment[] {
  const unique: AggregateSplit['merges'] = Object.assign({}, ...merges);
  return Object.entries(unique).map(([name, value]) => ({ column: { name, type: 'ANY' }, value }));
}

export function addFinalAggregate(
  partials: Fragment,
  groups: readonly Column[],
  calls: readonly SplitCall[],
): Fragment {
  const merged = addAggregate(partials, groups, asAssignments(calls.map(({ split }) => split.merges)), 'aggregate');
  const results = calls.map(({ column, split }) => ({ column, value: split.finish }));
  return addProjection(merged, [...groups, ...columnsOf(results)], results);
}
