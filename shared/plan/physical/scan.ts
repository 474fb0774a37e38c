import { required } from '../../errors.ts';
import { ref } from '../../sql/expression.ts';
import type { Definition, Reference, ScanRelation } from '../logical/relation.ts';
import { definitionOf } from '../logical/relation.ts';
import { forcesShuffles } from '../tuning.ts';
import { ANYWHERE, seenThrough } from './distribution.ts';
import type { Fragment, Stored } from './fragment.ts';
import type { Planner } from './planner.ts';
import type { Step } from './step.ts';

export function planScan({ plan }: Planner, { id, source, names, columns }: ScanRelation): Fragment {
  const { splits, digest } = required(plan.scans[id], id);
  // An input of one split needs no exchange at all.
  const alone = splits.length === 1 && !forcesShuffles(plan.tuning);
  const assignments = columns.map((column) => ({
    column,
    value: ref({ name: required(names[column.name], column.name) }),
  }));
  const input: Step = { kind: 'read', columns: [], read: { kind: 'input', mode: 'split', source, scan: id, digest } };
  return {
    branches: [{ kind: 'project', label: `scan ${source}`, input, columns, assignments }],
    columns,
    distribution: alone ? { kind: 'single', byChance: true } : ANYWHERE,
    rows: 0,
  };
}

/** A table or CTE that is used more than once is stored by its first use, and read by all. */
export function planReference(planner: Planner, { definition, columns }: Reference): Fragment {
  const compute = ({ name, relation }: Definition): Stored =>
    planner.within(name, () => planner.store(planner.fragmentOf(relation)));
  const stored = planner.shared.get(definition) ?? compute(definitionOf(planner.plan, definition));
  planner.shared.set(definition, stored);
  return planner.resume({ ...stored, distribution: seenThrough(stored.distribution, columns) }, columns);
}
