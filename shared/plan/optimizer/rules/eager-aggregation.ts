/**
 * Eager aggregation: where all aggregates read one side of a join, and that side has many rows for each key, it is
 * aggregated by the key first. The join then meets one row in place of many.
 *
 *   Aggregate sum(o.total) by c.name          Aggregate sum(partial) by c.name
 *     Join o.customer = c.id                    Join o.customer = c.id
 *       Scan orders                       =>      Aggregate partial = sum(o.total) by o.customer
 *       Scan customers                              Scan orders
 *                                                 Scan customers
 */

import type { Column } from '../../../sql/column.ts';
import { columnsIn, readsOnly } from '../../../sql/expression.ts';
import { equalMeansSame } from '../../../sql/types.ts';
import { aggregate, equalityOf } from '../../logical/build.ts';
import type { Aggregate, AggregateCall, Join, LogicalPlan, Relation } from '../../logical/relation.ts';
import { mapRelations, namesOf, transformUp } from '../../logical/relation.ts';
import type { Estimator } from '../cardinality.ts';
import { hasTwoLevels, overPartials, partialsOf } from '../two-level.ts';

const MIN_REDUCTION = 5;
/** A smaller other side is broadcast, and a lookup in it costs less than one more aggregate would. */
const MIN_OTHER_ROWS = 100_000;
/** A join that drops more of the rows than this had better come first. */
const MIN_SHARE_KEPT = 0.5;

export function aggregateEagerly(plan: LogicalPlan, estimator: Estimator): LogicalPlan {
  return mapRelations(plan, (root) =>
    transformUp(root, (relation) => {
      if (relation.kind !== 'aggregate' || relation.input.kind !== 'join' || relation.calls.length === 0)
        return relation;
      const { input } = relation;
      return below(relation, input, 'left', estimator) ?? below(relation, input, 'right', estimator) ?? relation;
    }),
  );
}

function below(upper: Aggregate, join: Join, side: 'left' | 'right', estimator: Estimator): Relation | undefined {
  const [rows, other] = side === 'left' ? [join.left, join.right] : [join.right, join.left];
  if (join.asOf || !['inner', 'left', 'right'].includes(join.type) || !join.conditions.every(equalityOf))
    return undefined;
  const isPadded = join.type !== 'inner' && join.type !== side;
  if (!upper.calls.every((call) => isDecomposable(call, rows.columns, isPadded))) return undefined;

  const needed = [...join.conditions.flatMap(columnsIn), ...namesOf(upper.groups ?? [])];
  const groups = rows.columns.filter(({ name }) => needed.includes(name));
  const { domains } = estimator.estimate(rows);
  if (groups.length === 0 || !groups.every((column) => equalMeansSame(column) && domains.get(column.name)?.values))
    return undefined;
  const lower = aggregate(rows, groups, upper.calls.flatMap(partialsOf));
  const count = estimator.rows(rows);
  const pays =
    estimator.rows(lower) * MIN_REDUCTION <= count &&
    estimator.rows(join) >= count * MIN_SHARE_KEPT &&
    (isPadded || estimator.rows(other) >= MIN_OTHER_ROWS);
  if (!pays) return undefined;

  const kept = join.columns.filter(({ name }) => !rows.columns.some((column) => column.name === name));
  return {
    ...upper,
    input: { ...join, [side]: lower, columns: [...kept, ...lower.columns] },
    calls: upper.calls.map(overPartials),
  };
}

/** An argument that is more than a column could fail on a row that the join drops, or count a padded one. */
function isDecomposable(call: AggregateCall, columns: readonly Column[], isPadded: boolean): boolean {
  const { value } = call;
  if (!hasTwoLevels(call) || value.kind !== 'call' || !readsOnly(value, columns)) return false;
  return value.operands.every(({ kind }) => kind === 'column') && (value.operands.length > 0 || !isPadded);
}
