/**
 * Correlated subqueries whose only link to the query around them is in their WHERE clause. They become joins with no
 * pass over the outer values. Each function throws `Unsupported` for any other subquery, which `domain.ts` then covers.
 */

import { required } from '../../../errors.ts';
import type { Call, ParsedExpression, Query } from '../../../sql/ast.ts';
import { columnRef, constant, equals, operator } from '../../../sql/build.ts';
import type { Column } from '../../../sql/column.ts';
import { isAggregate, isUnnest, isVolatileCall } from '../../../sql/functions.ts';
import { isInteger } from '../../../sql/types.ts';
import { contains, findIn, namesIn, replaceIn, substitution, uniqueParts } from '../../../sql/walk.ts';
import { bindAggregate } from '../aggregates/aggregates.ts';
import { equalityOf, join } from '../build.ts';
import type { Catalog } from '../catalog.ts';
import { columnsRead, compute } from '../expressions.ts';
import { bindFrom } from '../from.ts';
import { conjunctsOf, toPredicates } from '../predicates.ts';
import type { Relation } from '../relation.ts';
import { resolve } from '../scope.ts';
import { resolveBlock } from '../select.ts';
import { requireKnown, Unsupported } from '../unsupported.ts';
import { applyConditions, hasSubquery } from './subqueries.ts';

/** What each aggregate gives for no rows is what a row without a match must get. */
const ZERO_WHEN_EMPTY = new Set(['count', 'count_star']);
const NULL_WHEN_EMPTY =
  /^(sum|min|max|avg|mean|median|quantile\w*|arg_m\w+|m\w+_by|stddev\w*|var\w+|bool_\w+|string_agg|list)$/;

export interface Decorrelated {
  /** The subquery's rows, under the conditions that do not involve the outer query. */
  readonly relation: Relation;
  /** The conditions that do. */
  readonly conditions: readonly ParsedExpression[];
  readonly selected: readonly ParsedExpression[];
}

function unsupported(): Unsupported {
  return new Unsupported('no rule covers this correlated subquery');
}

/** For EXISTS and IN. */
export async function decorrelateRows(catalog: Catalog, query: Query, outer: readonly Column[]): Promise<Decorrelated> {
  const rows = await decorrelate(catalog, query, outer);
  if (rows.selected.some((item) => contains(item, isAggregate))) throw unsupported();
  return rows;
}

/** `(SELECT avg(x) FROM t WHERE t.k = outer.k)` is a left join to t grouped by k. */
export async function decorrelateAggregate(
  catalog: Catalog,
  left: Relation,
  query: Query,
  outer: readonly Column[],
): Promise<{ relation: Relation; value: ParsedExpression }> {
  const { relation: rows, conditions, selected } = await decorrelate(catalog, query, outer);
  const within = (relation: Relation, part: ParsedExpression): boolean =>
    columnsRead(catalog, part).every((column) => relation.columns.includes(column));
  const calls = uniqueParts(findIn(selected, isAggregate));
  const isKnown = (call: Call): boolean =>
    within(rows, call) && (ZERO_WHEN_EMPTY.has(call.function_name) || NULL_WHEN_EMPTY.test(call.function_name));
  const [item] = selected;
  if (!item || selected.length > 1 || calls.length === 0 || conditions.length === 0 || !calls.every(isKnown))
    throw unsupported();

  const pairs = conditions.map((condition) => {
    if (condition.class !== 'COMPARISON' || condition.type !== 'COMPARE_EQUAL') throw unsupported();
    const [inner, other] = within(rows, condition.left)
      ? [condition.left, condition.right]
      : [condition.right, condition.left];
    if (!within(rows, inner) || !within(left, other)) throw unsupported();
    return { inner, other };
  });
  const keyed = await compute(
    catalog,
    rows,
    pairs.map((pair) => pair.inner),
  );
  const grouped = await bindAggregate(catalog, keyed.relation, keyed.columns, calls);
  const matches = await toPredicates(
    catalog,
    pairs.map(({ other }, index) => equals(other, columnRef(keyed.columns[index]?.name ?? ''))),
    [...left.columns, ...grouped.relation.columns],
  );
  // If the comparison cast the key, two groups could match one row.
  const exact = keyed.columns.every(({ type, collation }, index) => {
    const compared = equalityOf(required(matches[index], 'a match'))?.right;
    return (
      compared?.collation === collation &&
      (compared?.type === type || (isInteger(compared?.type ?? '') && isInteger(type)))
    );
  });
  if (!exact) throw unsupported();

  const results = grouped.columns.slice(pairs.length).map((column, index) => {
    const result = columnRef(column.name);
    return ZERO_WHEN_EMPTY.has(calls[index]?.function_name ?? '')
      ? operator('OPERATOR_COALESCE', [result, constant(0)])
      : result;
  });
  return {
    relation: join('left', left, grouped.relation, matches),
    value: replaceIn(item, substitution(calls, results)),
  };
}

async function decorrelate(catalog: Catalog, query: Query, outer: readonly Column[]): Promise<Decorrelated> {
  if (query.type !== 'SELECT_NODE') throw unsupported();
  requireKnown(query);
  const extras = query.modifiers.length + query.cte_map.map.length + query.group_sets.length;
  if (extras > 0 || query.having || query.qualify || query.aggregate_handling !== 'STANDARD_HANDLING')
    throw unsupported();
  if (outer.some(({ name }) => namesIn(query.from_table).has(name))) throw unsupported();

  const from = await bindFrom(catalog, query.from_table);
  const { node, scope, selected } = await resolveBlock(catalog, query, { ...from.scope, outer });
  const all = conjunctsOf(node.where_clause && resolve(node.where_clause, scope));
  const isOwn = (part: ParsedExpression): boolean =>
    columnsRead(catalog, part).every((column) => from.relation.columns.includes(column));
  const isTricky = (part: ParsedExpression): boolean =>
    isVolatileCall(part) || isUnnest(part) || part.class === 'WINDOW';
  if ([...selected, ...all].some((part) => contains(part, isTricky)) || selected.some(hasSubquery)) throw unsupported();
  if (all.some((condition) => hasSubquery(condition) && !isOwn(condition))) throw unsupported();
  const relation = await applyConditions(catalog, from.relation, all.filter(isOwn));
  return { relation, conditions: all.filter((part) => !isOwn(part)), selected };
}
