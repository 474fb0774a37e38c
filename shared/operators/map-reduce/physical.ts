import { keyOf } from '../../plan/logical/relation.ts';
import { ANYWHERE, hashBucket, hashKeyOf } from '../../plan/physical/distribution.ts';
import type { Fragment } from '../../plan/physical/fragment.ts';
import { addProjection, withOutputNames } from '../../plan/physical/fragment.ts';
import type { Planner } from '../../plan/physical/planner.ts';
import type { Step } from '../../plan/physical/step.ts';
import type { Column } from '../../sql/column.ts';
import { print } from '../../sql/print.ts';
import type { MapReduce } from './logical.ts';
import { KEY, PAIR_COLUMNS } from './pairs.ts';

/** The stage's rows, whose columns have these names, go through this table's `map`. */
export interface MapWork {
  readonly table: string;
  readonly names: readonly string[];
}

/** The rows that are read are pairs, and the stage's query sees what this table's `reduce` makes of them. */
export interface ReduceWork {
  readonly table: string;
  readonly made: readonly Column[];
}

/** `map` runs at the end of the stage that gives its rows, and `reduce` at the start of the one that uses its result. */
export function planMapReduce(
  planner: Planner,
  { input, spec: { table, outputs, made }, columns }: MapReduce,
): Fragment {
  const mapped = { ...withOutputNames(planner.fragmentOf(input), outputs, 'map'), columns: PAIR_COLUMNS };
  const { buckets } = planner.plan.tuning;
  const bucket = print(hashBucket([hashKeyOf(keyOf(KEY))], buckets));
  const map: MapWork = { table, names: outputs.map(({ name }) => name) };
  const stages = planner.emit(mapped, { kind: 'hash', on: 'key', bucket, buckets }, [], {
    operator: { name: 'mapReduce', work: map },
  });

  const reduce: ReduceWork = { table, made };
  const operator = { name: 'mapReduce', work: reduce };
  const pairs: Step = {
    kind: 'read',
    columns: made,
    read: { kind: 'stages', mode: 'shuffle', stages, columns: PAIR_COLUMNS, operator },
  };
  return addProjection(
    { branches: [pairs], columns: made, distribution: ANYWHERE, rows: mapped.rows },
    columns,
    [],
    'reduce',
  );
}
