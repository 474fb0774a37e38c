/**
 * Derives a filter for each table from an OR over several. The OR itself stays.
 *
 *   Filter (a.x = 1 AND b.y = 2) OR (a.x = 3 AND b.y = 4)   =>   the same, a.x = 1 OR a.x = 3, b.y = 2 OR b.y = 4
 */

import type { Column } from '../../../sql/column.ts';
import type { Expression } from '../../../sql/expression.ts';
import { allOf, anyOf, readsOnly, uniqueExpressions } from '../../../sql/expression.ts';
import type { LogicalPlan } from '../../logical/relation.ts';
import { flatten, mapRelations, transformUp } from '../../logical/relation.ts';
import { cannotFail } from '../safety.ts';

export function deriveOrFilters(plan: LogicalPlan): LogicalPlan {
  return mapRelations(plan, (root) =>
    transformUp(root, (relation) => {
      if (relation.kind !== 'filter') return relation;
      const tables = flatten(relation.input).filter(({ kind }) => kind === 'scan' || kind === 'union');
      const derived = relation.predicates.flatMap((predicate) =>
        tables.flatMap(({ columns }) => implied(predicate, columns) ?? []),
      );
      return { ...relation, predicates: [...relation.predicates, ...uniqueExpressions(derived)] };
    }),
  );
}

function implied(predicate: Expression, columns: readonly Column[]): Expression | undefined {
  if (predicate.kind !== 'or' || readsOnly(predicate, columns)) return undefined;
  const arms = predicate.operands.map((arm) =>
    (arm.kind === 'and' ? arm.operands : [arm]).filter((part) => cannotFail(part, columns)),
  );
  return arms.every((arm) => arm.length > 0) ? anyOf(uniqueExpressions(arms.map(allOf))) : undefined;
}
