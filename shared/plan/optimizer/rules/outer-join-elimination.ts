/**
 * Outer join elimination: a filter that no padded row can pass makes the padding needless, and an inner join can be
 * reordered and filtered from both sides.
 *
 *   Filter b.x > 1              Filter b.x > 1
 *     Join left           =>      Join inner
 */

import type { Expression } from '../../../sql/expression.ts';
import type { Join, LogicalPlan, Relation } from '../../logical/relation.ts';
import { mapInputs, mapRelations } from '../../logical/relation.ts';
import { rejectsNulls } from '../safety.ts';

export function eliminateOuterJoins(plan: LogicalPlan): LogicalPlan {
  return mapRelations(plan, (relation) => visit(relation, []));
}

/** `above` are conditions that a row of the relation must meet to matter. */
function visit(relation: Relation, above: readonly Expression[]): Relation {
  if (relation.kind === 'filter')
    return { ...relation, input: visit(relation.input, [...above, ...relation.predicates]) };
  if (relation.kind === 'project') return { ...relation, input: visit(relation.input, above) };
  if (relation.kind !== 'join' || relation.asOf) return mapInputs(relation, (input) => visit(input, []));

  const { left, right, conditions } = relation;
  const isPadded = (side: Relation, types: readonly Join['type'][]): boolean =>
    types.includes(relation.type) && !above.some((condition) => rejectsNulls(condition, side.columns));
  const [padsLeft, padsRight] = [isPadded(left, ['right', 'full']), isPadded(right, ['left', 'full'])];
  const isOuter = ['left', 'right', 'full'].includes(relation.type);
  const type = !isOuter ? relation.type : padsLeft ? (padsRight ? 'full' : 'right') : padsRight ? 'left' : 'inner';
  const all = type === 'inner' ? [...above, ...conditions] : above;
  return {
    ...relation,
    type,
    left: visit(left, padsLeft ? [] : all),
    right: visit(right, type === 'inner' || type === 'right' ? all : []),
  };
}
