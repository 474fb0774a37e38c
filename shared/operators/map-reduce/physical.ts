import { keyOf, type MapReduce } from '../../plan/logical/relation.ts';
import { ANYWHERE, hashBucket, hashKeyOf } from '../../plan/physical/distribution.ts';
import { addStep, type Flow, selectList } from '../../plan/physical/fragment.ts';
import type { Stager } from '../../plan/physical/planner.ts';
import { quoteName } from '../../sql/quote.ts';
import { KEY, PAIR_COLUMNS } from './pairs.ts';

/** `map` runs at the end of the stage that gives its rows, and `reduce` at the start of the one that uses its result. */
export function mapReduceFlow(stager: Stager, { input, table, outputs, made, columns }: MapReduce): Flow {
  const rows = stager.flowOf(input);
  const select = outputs.map(({ name, column }) => `${quoteName(column.name)} AS ${quoteName(name)}`).join(', ');
  const mapped = addStep(rows, PAIR_COLUMNS, { label: 'map', select: select || selectList([]) });
  const { buckets } = stager.plan.tuning;
  const bucket = hashBucket([hashKeyOf(keyOf(KEY))], buckets);
  const map = { table, names: outputs.map(({ name }) => name) };
  const stages = stager.emit(mapped, { kind: 'hash', on: 'key', bucket, buckets }, [], { map });

  const pairs = { kind: 'stages', mode: 'shuffle', stages, columns: PAIR_COLUMNS, reduce: { table, made } } as const;
  const flow: Flow = { branches: [{ read: pairs }], columns: made, distribution: ANYWHERE, bytes: rows.bytes };
  return addStep(flow, columns, { label: 'reduce', open: true });
}
