import type { SetOperation, Union } from '../logical/relation.ts';
import { keyOf } from '../logical/relation.ts';
import { withoutDuplicates } from './aggregates/aggregate.ts';
import { ANYWHERE, allSingle, hashKeyOf } from './distribution.ts';
import type { Fragment } from './fragment.ts';
import type { Planner } from './planner.ts';
import type { Step } from './step.ts';

export function planUnion(planner: Planner, { inputs, columns }: Union): Fragment {
  const fragments = inputs.map(planner.fragmentOf);
  const branches = fragments.flatMap((fragment) => fragment.branches);
  const single = allSingle(fragments);
  if (!single) return { branches, columns, distribution: ANYWHERE, rows: 0 };
  return {
    branches: [{ kind: 'union', label: 'union', inputs: branches, columns }],
    columns,
    distribution: single,
    rows: 0,
  };
}

/** INTERSECT and EXCEPT compare whole rows, so both sides are shuffled on all columns. */
export function planSetOperation(planner: Planner, relation: SetOperation): Fragment {
  const { operator, compared, columns } = relation;
  let sides = [relation.left, relation.right].map(planner.fragmentOf);
  const keys = compared.map(keyOf).map(hashKeyOf);
  const single = allSingle(sides);
  if (!single)
    sides = sides.map((side) => planner.shuffle(operator.endsWith('ALL') ? side : withoutDuplicates(side), keys));

  const [left, right] = sides.flatMap((side) => side.branches) as [Step, Step];
  const step: Step = { kind: 'setOperation', label: operator.toLowerCase(), operator, compared, left, right, columns };
  return { branches: [step], columns, distribution: single ?? { kind: 'hashed', keys }, rows: 0 };
}
