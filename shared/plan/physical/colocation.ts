/** Spares an exchange where the input already lies in the order of the key: see `plan/key-ranges.ts`. */

import { columnsIn, ref, sameExpression } from '../../sql/expression.ts';
import { ordinalFamily } from '../../sql/ordinal.ts';
import type { Equality, Key } from '../logical/relation.ts';
import { isTransitive } from '../optimizer/join-graph.ts';
import type { Plan } from '../plan.ts';
import type { HashKey } from './distribution.ts';
import type { Fragment } from './fragment.ts';
import { withInputReads } from './fragment.ts';
import type { Sides } from './joins/join-sides.ts';
import type { JoinStep, Step } from './step.ts';

interface Clustered {
  readonly scan: string;
  /** As the input names it. */
  readonly column: string;
}

/** The fragment with each task given a range of one of the keys, if its input allows that. */
export function groupedByRange(plan: Plan, fragment: Fragment, keys: readonly HashKey[]): Fragment | undefined {
  const forms = keys.flatMap(({ forms, type }) => forms.map((value) => ({ value, type })));
  const [found] = forms.flatMap((key) => clusteredBy(plan, fragment, key) ?? []);
  return found && byRange(fragment, found);
}

/** Both sides with each task given the same range of one of the join's keys, if both inputs allow that. */
export function colocated(plan: Plan, sides: Sides, equalities: readonly Equality[]): Sides | undefined {
  for (const equality of equalities) {
    const [left, right] = [
      clusteredBy(plan, sides.left, equality.left),
      clusteredBy(plan, sides.right, equality.right),
    ];
    if (left && right) return { left: byRange(sides.left, left), right: byRange(sides.right, right) };
  }
  return undefined;
}

function byRange(fragment: Fragment, { scan, column }: Clustered): Fragment {
  return withInputReads(fragment, (read) => (read.scan === scan ? { ...read, rangeKey: column } : read));
}

function clusteredBy(
  plan: Plan,
  { branches, columns, distribution }: Fragment,
  { value, type }: Key,
): Clustered | undefined {
  const [step, ...others] = branches;
  if (!step || others.length > 0 || distribution.kind !== 'anywhere' || plan.tuning.partitions !== undefined)
    return undefined;
  const column = columns.find((candidate) => sameExpression(ref(candidate), value));
  return column && isSameFamily(column.type, type) ? trace(plan, step, column.name) : undefined;
}

function isSameFamily(a: string, b: string): boolean {
  return ordinalFamily(a) !== undefined && ordinalFamily(a) === ordinalFamily(b);
}

/** Follows a column down to the read that decides in which task its rows are. */
function trace(plan: Plan, step: Step, name: string): Clustered | undefined {
  switch (step.kind) {
    case 'read': {
      const { read } = step;
      if (read.kind !== 'input' || read.mode !== 'split' || (read.rangeKey ?? name) !== name) return undefined;
      return Object.hasOwn(plan.scans[read.scan]?.zoneMap?.columns ?? {}, name)
        ? { scan: read.scan, column: name }
        : undefined;
    }
    case 'project':
    case 'aggregate': {
      const value = step.assignments.find(({ column }) => column.name === name)?.value ?? ref({ name });
      return value.kind === 'column' ? trace(plan, step.input, value.name) : undefined;
    }
    case 'filter':
    case 'lateral':
      return step.input.columns.some((column) => column.name === name) ? trace(plan, step.input, name) : undefined;
    case 'join': {
      // A side that may be padded with NULLs says nothing about where its rows are.
      const sides = { inner: [step.left, step.right], right: [step.right], full: [] }[step.type as string] ?? [
        step.left,
      ];
      const names = [name, ...(step.type === 'inner' ? equalTo(step, name) : [])];
      const found = sides.flatMap((side) =>
        names.flatMap(
          (other) => (side.columns.some((column) => column.name === other) && trace(plan, side, other)) || [],
        ),
      );
      return found[0];
    }
    default:
      return undefined;
  }
}

function equalTo({ left, right, conditions }: JoinStep, name: string): string[] {
  const all = [...left.columns, ...right.columns];
  return conditions
    .filter((condition) => columnsIn(condition).includes(name) && isTransitive(condition, all))
    .flatMap(columnsIn);
}
