import type { Order } from '../logical/relation.ts';
import { SINGLE } from './distribution.ts';
import type { Fragment } from './fragment.ts';
import { addStep, read } from './fragment.ts';
import type { Planner } from './planner.ts';
import { rangePartition } from './range-partition.ts';

export function planOrder(planner: Planner, relation: Order): Fragment {
  const { keys, limit, offset, columns } = relation;
  const label = limit === undefined ? 'sort' : keys.length > 0 ? 'top' : 'limit';
  const finish = (fragment: Fragment): Fragment =>
    addStep(fragment, { kind: 'sort', label, keys, limit, offset, columns });

  const input = planner.fragmentOf(relation.input);
  if (limit !== undefined) {
    if (input.distribution.kind === 'single') return finish(planner.gather(input));
    const best = addStep(input, {
      kind: 'sort',
      label: `partial ${label}`,
      keys,
      limit: limit + offset,
      columns: input.columns,
    });
    const partial = { ...best, rows: Math.min(input.rows, limit + offset) };
    // With no order, the first tasks' rows are the answer, and the later tasks need not run.
    const stages = planner.emit(partial, { kind: 'keep' }, [], keys.length === 0 ? { limit: limit + offset } : {});
    return finish(read({ ...partial, stages }, 'gather', SINGLE));
  }
  if (offset > 0) return finish(planner.gather(input, 'it has an OFFSET but no LIMIT'));
  return finish(input.distribution.kind === 'single' ? input : rangePartition(planner, input, keys));
}
