/**
 * Puts a table or CTE that is used once in the place of its use, so that other rules can see into it, and drops one
 * that is never used. One that is used twice stays, and is computed once.
 *
 *   Filter k = 1               Filter k = 1
 *     Reference c        =>      Aggregate by k
 *   c: Aggregate by k              Scan t
 *        Scan t
 */

import type { LogicalPlan, Relation } from '../../logical/relation.ts';
import { definitionOf, flatten, mapInputs, mapRelations } from '../../logical/relation.ts';

export function inlineDefinitions(plan: LogicalPlan): LogicalPlan {
  const uses = new Map<string, number>();
  const count = (relation: Relation): void => {
    for (const part of flatten(relation)) {
      if (part.kind === 'reference') uses.set(part.definition, (uses.get(part.definition) ?? 0) + 1);
    }
  };
  for (const table of plan.tables) count(table.relation);
  for (const { id, relation } of plan.shared.toReversed()) if (uses.has(id)) count(relation);

  const inline = (relation: Relation): Relation =>
    relation.kind === 'reference' && uses.get(relation.definition) === 1
      ? inline(definitionOf(plan, relation.definition).relation)
      : mapInputs(relation, inline);
  return mapRelations({ ...plan, shared: plan.shared.filter(({ id }) => (uses.get(id) ?? 0) > 1) }, inline);
}
