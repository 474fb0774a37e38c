/** Operators that look at one row at a time, and so run wherever the rows are. */

import { columnsOf } from '../logical/build.ts';
import type { Filter, Lateral, Project } from '../logical/relation.ts';
import { seenThrough } from './distribution.ts';
import type { Fragment } from './fragment.ts';
import { addProjection, addStep, narrow } from './fragment.ts';
import type { Planner } from './planner.ts';

export function planFilter(planner: Planner, { input, predicates, columns }: Filter): Fragment {
  return addStep(planner.fragmentOf(input), { kind: 'filter', label: 'filter', predicates, columns });
}

export function planProject(planner: Planner, { input, assignments, expands, columns }: Project): Fragment {
  const fragment = planner.fragmentOf(input);
  if (assignments.length === 0) return narrow(fragment, columns);
  // An unnest that nobody reads still decides the number of rows.
  const unread = columnsOf(assignments).filter(({ name }) => !columns.some((column) => column.name === name));
  const computed = expands ? [...columns, ...unread] : columns;
  const distribution = seenThrough(fragment.distribution, computed, assignments);
  return narrow({ ...addProjection(fragment, computed, assignments), distribution }, columns);
}

export function planLateral(planner: Planner, { input, call, columns }: Lateral): Fragment {
  return addStep(planner.fragmentOf(input), { kind: 'lateral', label: 'unnest', call, columns });
}
