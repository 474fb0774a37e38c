/**
 * Where shared rows are only ever aggregated, and in the same way, as for ROLLUP, they are aggregated once by all of the
 * keys. Each set is then computed from those groups, and the rows themselves are never stored.
 *
 *   Aggregate sum(x) by a, over rows          Aggregate sum(partial) by a, over rows
 *   Aggregate sum(x) by b, over rows    =>    Aggregate sum(partial) by b, over rows
 *   rows: Scan t                              rows: Aggregate partial = sum(x) by a, b
 *                                                     Scan t
 */

import { sameExpression } from '../../../sql/expression.ts';
import { aggregate } from '../../logical/build.ts';
import type { Aggregate, Definition, LogicalPlan, Relation } from '../../logical/relation.ts';
import { flatten, inputsOf, mapRelations, namesOf, transformUp } from '../../logical/relation.ts';
import { hasTwoLevels, overPartials, partialsOf } from '../two-level.ts';

export function preaggregateGroupingSets(plan: LogicalPlan): LogicalPlan {
  return plan.shared.reduce((improved, { id }) => {
    const definition = improved.shared.find((other) => other.id === id);
    return (definition && preaggregate(improved, definition)) ?? improved;
  }, plan);
}

function preaggregate(plan: LogicalPlan, { id, relation: rows }: Definition): LogicalPlan | undefined {
  const isUse = (relation: Relation): boolean => relation.kind === 'reference' && relation.definition === id;
  const isSet = (relation: Relation): relation is Aggregate => relation.kind === 'aggregate' && isUse(relation.input);
  const roots = [...plan.tables, ...plan.shared].map(({ relation }) => relation);
  const readers = roots.flatMap(flatten).filter((relation) => inputsOf(relation).some(isUse));
  const sets = readers.filter(isSet);
  const [first] = sets;
  if (!first || sets.length < 2 || sets.length < readers.length || roots.some(isUse)) return undefined;
  if (!first.calls.every(hasTwoLevels) || !sets.every((set) => hasSameCalls(set, first))) return undefined;

  const keys = sets.flatMap(({ groups = [] }) => namesOf(groups));
  const groups = rows.columns.filter(({ name }) => keys.includes(name));
  if (groups.length === 0) return undefined;
  const finest = aggregate(rows, groups, first.calls.flatMap(partialsOf));
  const again = first.calls.map(overPartials);
  const overFinest = (set: Aggregate): Aggregate => ({
    ...set,
    input: { ...set.input, columns: finest.columns },
    calls: set.calls.map((call, index) => ({ ...call, ...again[index], column: call.column })),
  });
  const shared = plan.shared.map((other) => (other.id === id ? { ...other, relation: finest } : other));
  return mapRelations({ ...plan, shared }, (root) =>
    transformUp(root, (relation) => (isSet(relation) ? overFinest(relation) : relation)),
  );
}

function hasSameCalls(a: Aggregate, b: Aggregate): boolean {
  return (
    a.calls.length === b.calls.length &&
    a.calls.every(({ value }, index) => sameExpression(value, b.calls[index]?.value ?? value))
  );
}
