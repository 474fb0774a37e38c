import { compare, literal, ref } from '../../sql/expression.ts';
import { POSITION } from '../logical/calls.ts';
import type { Order } from '../logical/relation.ts';
import { SINGLE } from './distribution.ts';
import type { Fragment } from './fragment.ts';
import { addFilter, addProjection, addStep, read } from './fragment.ts';
import type { Planner } from './planner.ts';
import { readWithPositions } from './positions.ts';
import { rangePartition } from './range-partition.ts';

/** With a LIMIT and OFFSET of up to this many rows, one task picks from the best rows of each of the others. */
const MAX_GATHERED_ROWS = 100_000;

export function planOrder(planner: Planner, relation: Order): Fragment {
  const { keys, limit, offset, columns } = relation;
  const label = limit === undefined ? 'sort' : keys.length > 0 ? 'top' : 'limit';
  const finish = (fragment: Fragment): Fragment =>
    addStep(fragment, { kind: 'sort', label, keys, limit, offset, columns });

  const input = planner.fragmentOf(relation.input);
  if (limit === undefined && offset === 0)
    return finish(input.distribution.kind === 'single' ? input : rangePartition(planner, input, keys));
  if (input.distribution.kind === 'single') return finish(planner.gather(input));
  if (limit === undefined || limit + offset > MAX_GATHERED_ROWS) return pickByPosition(planner, input, relation);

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

/** Stores all rows in order, which gives each a position. */
function pickByPosition(planner: Planner, input: Fragment, { keys, limit, offset, columns }: Order): Fragment {
  const end = limit === undefined ? undefined : limit + offset;
  const sorted = keys.length > 0 ? rangePartition(planner, input, keys) : input;
  const leading = addStep(sorted, {
    kind: 'sort',
    label: keys.length > 0 ? 'sort' : undefined,
    keys,
    limit: end,
    columns,
  });
  const stages = planner.emit(leading, { kind: 'keep' }, [], { limit: end });
  const wanted = [
    compare(ref(POSITION), '>=', literal(offset)),
    ...(end === undefined ? [] : [compare(ref(POSITION), '<', literal(end))]),
  ];
  return addProjection(addFilter(readWithPositions({ ...leading, stages }), wanted, 'limit'), columns);
}
