/**
 * Semi join pushdown: tests a table against a subquery before the table is joined to others, unless those joins leave
 * fewer rows to test.
 *
 *   Join semi o.id = big.id            Join l.order = o.id
 *     Join l.order = o.id                Scan lines
 *       Scan lines               =>      Join semi o.id = big.id
 *       Scan orders                        Scan orders
 *     Subquery big                         Subquery big
 */

import { readsOnly } from '../../../sql/expression.ts';
import type { Join, LogicalPlan, Relation } from '../../logical/relation.ts';
import { mapRelations, transformUp } from '../../logical/relation.ts';
import type { Estimator } from '../cardinality.ts';
import { isPlainInner, isTransitive } from '../join-graph.ts';

export function pushDownSemiJoins(plan: LogicalPlan, estimator: Estimator): LogicalPlan {
  return mapRelations(plan, (root) =>
    transformUp(root, (relation) => {
      if (relation.kind !== 'join' || relation.type !== 'semi' || !isPlainInner(relation.left)) return relation;
      // Any other condition could fail on a row that the joins would have dropped.
      const all = [...relation.left.columns, ...relation.right.columns];
      if (!relation.conditions.every((condition) => isTransitive(condition, all))) return relation;
      const pushed = pushInto(relation.left, relation, estimator.rows(relation.left), estimator);
      return pushed ? { ...pushed, columns: relation.columns } : relation;
    }),
  );
}

function pushInto(target: Relation, semi: Join, maxRows: number, estimator: Estimator): Relation | undefined {
  if (!isPlainInner(target)) {
    const fits = semi.conditions.every((condition) => readsOnly(condition, [...target.columns, ...semi.right.columns]));
    return fits && estimator.rows(target) <= 2 * maxRows
      ? { ...semi, left: target, columns: target.columns }
      : undefined;
  }
  const left = pushInto(target.left, semi, maxRows, estimator);
  if (left) return { ...target, left };
  const right = pushInto(target.right, semi, maxRows, estimator);
  return right && { ...target, right };
}
