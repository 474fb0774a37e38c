/**
 * Filter inference: what holds for a join key on one side holds for the rows of the other side that match.
 *
 *   Join a.p = b.p              Join a.p = b.p
 *     Filter a.p = 1              Filter a.p = 1
 *       Scan a            =>        Scan a
 *     Scan b                      Filter b.p = 1
 *                                   Scan b
 */

import type { Column } from '../../../sql/column.ts';
import type { Expression } from '../../../sql/expression.ts';
import { columnsIn, partsOf, ref, sameExpression, substitute, uniqueExpressions } from '../../../sql/expression.ts';
import { equalMeansSame } from '../../../sql/types.ts';
import { filter } from '../../logical/build.ts';
import type { Join, LogicalPlan, Relation } from '../../logical/relation.ts';
import { mapRelations, transformUp } from '../../logical/relation.ts';
import { isTransitive } from '../join-graph.ts';
import { cannotFail } from '../safety.ts';

export function inferFilters(plan: LogicalPlan): LogicalPlan {
  return mapRelations(plan, (relation) => transformUp(relation, (part) => (part.kind === 'join' ? infer(part) : part)));
}

function infer(join: Join): Relation {
  const { type, left, right } = join;
  const from = (source: Relation, target: Relation): Relation => {
    const known = factsOf(target);
    const implied = carried(factsOf(source), join, target.columns);
    return filter(
      target,
      implied.filter((fact) => !known.some((other) => sameExpression(fact, other))),
    );
  };
  // A side whose unmatched rows are kept must keep them all.
  return {
    ...join,
    left: ['inner', 'right', 'semi'].includes(type) ? from(right, left) : left,
    right: type === 'right' || type === 'full' || join.mark?.test === 'any' ? right : from(left, right),
  };
}

/** The facts, restated for the columns of `target` that the join equates with theirs. */
function carried(
  facts: readonly Expression[],
  { left, right, conditions }: Join,
  target: readonly Column[],
): Expression[] {
  const all = [...left.columns, ...right.columns];
  return uniqueExpressions(
    conditions.flatMap((condition) => {
      const pair = columnsIn(condition).map((name) => all.find((column) => column.name === name));
      const to = pair.find((column) => target.some(({ name }) => name === column?.name));
      const from = pair.find((column) => column !== to);
      if (!isTransitive(condition, all) || !from || !to || !equalMeansSame(to)) return [];
      const own = facts.filter((fact) => columnsIn(fact)[0] === from.name);
      // A string literal takes the column's type, and may not fit a narrower one.
      const portable = own.filter((fact) => from.type === to.type || partsOf(fact).every((part) => !('text' in part)));
      return portable.map((fact) => substitute(fact, new Map([[from.name, ref(to)]])));
    }),
  );
}

/** Conditions on one column each, which all of the relation's rows meet. */
function factsOf(relation: Relation): Expression[] {
  switch (relation.kind) {
    case 'filter': {
      const isFact = (predicate: Expression): boolean =>
        columnsIn(predicate).length === 1 && cannotFail(predicate, relation.input.columns);
      return [...factsOf(relation.input), ...relation.predicates.filter(isFact)];
    }
    case 'project': {
      const facts = factsOf(relation.input);
      const copies = relation.assignments.flatMap(({ column, value }) =>
        facts.flatMap((fact) =>
          value.kind === 'column' && columnsIn(fact)[0] === value.name
            ? substitute(fact, new Map([[value.name, ref(column)]]))
            : [],
        ),
      );
      return [...facts, ...copies];
    }
    case 'aggregate':
    case 'window':
    case 'order':
      return factsOf(relation.input);
    case 'join':
      return [
        ...(relation.type === 'right' || relation.type === 'full' ? [] : factsOf(relation.left)),
        ...(relation.type === 'right' || relation.type === 'inner' ? factsOf(relation.right) : []),
      ];
    default:
      return [];
  }
}
