/**
 * Filter pushdown: moves each condition as near to the scans as it can go, so that rows are dropped before an exchange.
 *
 *   Filter a.x > 1, a.k = b.k        Join a.k = b.k
 *     Join                     =>      Filter a.x > 1
 *       Scan a                           Scan a
 *       Scan b                         Scan b
 */

import type { Column } from '../../../sql/column.ts';
import type { Expression } from '../../../sql/expression.ts';
import {
  columnsIn,
  isVolatile,
  readsOnly,
  ref,
  sameExpression,
  substitute,
  uniqueExpressions,
} from '../../../sql/expression.ts';
import { equalMeansSame } from '../../../sql/types.ts';
import { filter, join } from '../../logical/build.ts';
import type { LogicalPlan, Project } from '../../logical/relation.ts';
import { type Join, mapInputs, mapRelations, type Relation } from '../../logical/relation.ts';
import { isPlainInner } from '../join-graph.ts';

/** Casts that cannot fail. */
const WIDER: Readonly<Record<string, readonly string[] | undefined>> = {
  SMALLINT: ['INTEGER', 'BIGINT', 'DOUBLE'],
  INTEGER: ['BIGINT', 'DOUBLE'],
  BIGINT: ['HUGEINT', 'DOUBLE'],
  FLOAT: ['DOUBLE'],
};

export function pushDownFilters(plan: LogicalPlan): LogicalPlan {
  return mapRelations(plan, pushFilters);
}

function pushFilters(relation: Relation, pending: readonly Expression[] = []): Relation {
  switch (relation.kind) {
    case 'filter': {
      const fixed = relation.predicates.filter((predicate) => isVolatile(predicate));
      const movable = relation.predicates.filter((predicate) => !isVolatile(predicate));
      return filter(pushFilters(relation.input, uniqueExpressions([...movable, ...pending])), fixed);
    }
    case 'project':
      return pushThroughProjection(relation, pending);
    case 'lateral':
      return pushThrough(relation, pending, relation.input.columns);
    case 'aggregate':
      return pushThrough(relation, pending, relation.groups?.filter(equalMeansSame));
    case 'window': {
      const keys = relation.partition.flatMap((key) => columnsIn(key.value));
      return pushThrough(
        relation,
        pending,
        relation.input.columns.filter((column) => keys.includes(column.name) && equalMeansSame(column)),
      );
    }
    case 'order':
      return pushThrough(
        relation,
        pending,
        relation.limit === undefined && relation.offset === 0 ? relation.columns : undefined,
      );
    case 'union':
      return pushThrough(relation, pending, relation.columns);
    case 'join':
      return isPlainInner(relation) ? pushIntoInnerJoins(relation, pending) : pushIntoJoin(relation, pending);
    default:
      return pushThrough(relation, pending, undefined);
  }
}

function pushThrough(
  relation: Relation,
  pending: readonly Expression[],
  open: readonly Column[] | undefined,
): Relation {
  const passing = pending.filter((predicate) => open && readsOnly(predicate, open));
  return filter(
    mapInputs(relation, (input) => pushFilters(input, passing)),
    without(pending, passing),
  );
}

/** A condition on a renamed or widened column, as in a branch of a UNION ALL, becomes one on the original. */
function pushThroughProjection(relation: Project, pending: readonly Expression[]): Relation {
  const { input, assignments } = relation;
  const isWidening = (value: Expression): boolean =>
    value.kind === 'cast' &&
    input.columns.some(
      (column) => sameExpression(value.operands[0], ref(column)) && WIDER[column.type]?.includes(value.type),
    );
  const copies = assignments.filter(({ value }) => value.kind === 'column' || isWidening(value));
  const values = new Map(copies.map(({ column, value }) => [column.name, value]));
  const passing = pending.filter((predicate) => readsOnly(substitute(predicate, values), input.columns));
  const below = passing.map((predicate) => substitute(predicate, values));
  return filter({ ...relation, input: pushFilters(input, below) }, without(pending, passing));
}

function pushIntoJoin(relation: Join, pending: readonly Expression[]): Relation {
  const { type, left, right, conditions } = relation;
  const on = (side: Relation, predicates: readonly Expression[], allowed: boolean): Expression[] =>
    allowed ? predicates.filter((predicate) => !isVolatile(predicate) && readsOnly(predicate, side.columns)) : [];
  // A WHERE condition may go to a side that is never padded with NULLs; an ON condition to one whose rows are not kept.
  const whereLeft = on(left, pending, type !== 'right' && type !== 'full');
  const whereRight = on(right, pending, type === 'right' && !relation.asOf);
  const onLeft = on(left, conditions, type === 'right');
  const onRight = on(right, conditions, type !== 'right' && type !== 'full' && !relation.asOf);
  const joined: Join = {
    ...relation,
    left: pushFilters(left, [...whereLeft, ...onLeft]),
    right: pushFilters(right, [...whereRight, ...onRight]),
    conditions: without(conditions, [...onLeft, ...onRight]),
  };
  return filter(joined, without(pending, [...whereLeft, ...whereRight]));
}

/** Puts each condition on the first join that has all of its columns. The order of the joins is left to `join-order.ts`. */
function pushIntoInnerJoins(root: Join, pending: readonly Expression[]): Relation {
  const tables: Relation[] = [];
  let conditions = [...pending];
  const collect = (relation: Relation): void => {
    if (isPlainInner(relation)) {
      [relation.left, relation.right].forEach(collect);
      conditions.push(...relation.conditions);
    } else if (relation.kind === 'filter' && relation.predicates.every((predicate) => !isVolatile(predicate))) {
      collect(relation.input);
      conditions.push(...relation.predicates);
    } else tables.push(relation);
  };
  collect(root);
  const take = (columns: readonly Column[]): Expression[] => {
    const taken = conditions.filter((condition) => readsOnly(condition, columns));
    conditions = without(conditions, taken);
    return taken;
  };

  const [first = root, ...others] = tables.map((table) => pushFilters(table, take(table.columns)));
  return others.reduce(
    (joined, next) => join('inner', joined, next, take([...joined.columns, ...next.columns])),
    first,
  );
}

function without(predicates: readonly Expression[], removed: readonly Expression[]): Expression[] {
  return predicates.filter((predicate) => !removed.includes(predicate));
}
