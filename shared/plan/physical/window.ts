import type { Window } from '../logical/relation.ts';
import { groupsTogether, hashKeyOf } from './distribution.ts';
import type { Fragment } from './fragment.ts';
import { addProjection } from './fragment.ts';
import type { Planner } from './planner.ts';

export function planWindow(planner: Planner, { input, partition, assignments, columns }: Window): Fragment {
  let fragment = planner.fragmentOf(input);
  if (partition.length === 0) fragment = planner.gather(fragment, 'a window function has no PARTITION BY');
  else if (!groupsTogether(fragment.distribution, partition))
    fragment = planner.group(fragment, partition.map(hashKeyOf));
  return addProjection(fragment, columns, assignments, 'window');
}
