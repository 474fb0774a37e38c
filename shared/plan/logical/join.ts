/** Joins in FROM: ON, USING and NATURAL, and right sides that are LATERAL. */

import type { JoinRef, ParsedExpression, Subquery } from '../../sql/ast.ts';
import { columnRef, equals, operator, STAR, select } from '../../sql/build.ts';
import type { Expression } from '../../sql/expression.ts';
import { sameName } from '../../sql/names.ts';
import { join } from './build.ts';
import type { Catalog } from './catalog.ts';
import { columnsRead, compute } from './expressions.ts';
import { aliasOf, bindFrom, bindPerRow, type Rows } from './from.ts';
import { conjunctsOf, toPredicates } from './predicates.ts';
import type { Join, Relation } from './relation.ts';
import { positionalJoin } from './row-numbers.ts';
import { findVisible, resolve, type Scope, type ScopeColumn, sideBySide, tableScope } from './scope.ts';
import { findArguments, parameterize, withColumns } from './subqueries/correlation.ts';
import {
  type Domain,
  detach,
  domainOf,
  joinWithin,
  readsDomain,
  shareRows,
  unsorted,
  withDomain,
  withDomainFor,
} from './subqueries/domain.ts';
import { applyConditions, extractSubqueries } from './subqueries/subqueries.ts';
import { readsTables, Unsupported } from './unsupported.ts';

const JOIN_TYPES: Readonly<Record<string, Join['type']>> = {
  INNER: 'inner',
  LEFT: 'left',
  RIGHT: 'right',
  FULL: 'full',
  OUTER: 'full',
  SEMI: 'semi',
  ANTI: 'anti',
};

/** The two sides of a join, before its conditions are known. */
interface Sides {
  readonly left: Relation;
  /** Undefined if the right side's rows are made from each left row. */
  readonly right: Relation | undefined;
  readonly rightScope: Scope;
  combine(left: Relation, right: Relation | undefined, conditions: readonly Expression[]): Relation;
}

export async function bindJoin(catalog: Catalog, from: JoinRef, domain: Domain | undefined): Promise<Rows> {
  if (from.ref_type === 'POSITIONAL' && !from.alias && !readsDomain(from, domain)) {
    const [left, right] = [await bindFrom(catalog, from.left), await bindFrom(catalog, from.right)];
    const relation = await positionalJoin(catalog, left.relation, right.relation);
    return { relation, scope: sideBySide(left.scope, right.scope) };
  }
  const type = JOIN_TYPES[from.join_type];
  const asOf = from.ref_type === 'ASOF';
  if (!type || from.alias || !['REGULAR', 'NATURAL', 'ASOF'].includes(from.ref_type)) {
    throw new Unsupported(`no rule covers this ${from.ref_type} ${from.join_type} JOIN`);
  }
  const left = await bindFrom(catalog, from.left, domain);
  const sides =
    (await bindLateral(catalog, type, left, from, domain)) ?? (await bindPlain(catalog, type, left, from, domain));
  if (!from.condition) return joinUsing(catalog, type, left.scope, sides, from);

  const scope = sideBySide(left.scope, sides.rightScope);
  const conditions = conjunctsOf(resolve(await findArguments(catalog, from.condition, scope), scope));
  if (type === 'inner' && !asOf) {
    const pairs = withDomainFor(conditions, sides.combine(sides.left, sides.right, []), domain);
    return { relation: await applyConditions(catalog, pairs, conditions), scope };
  }
  const relation = await joinOn(catalog, sides, conditions, domain);
  return { relation, scope: type === 'semi' || type === 'anti' ? left.scope : scope };
}

/** A subquery in the condition is computed beforehand, on the side whose columns it reads. */
async function joinOn(
  catalog: Catalog,
  sides: Sides,
  conditions: readonly ParsedExpression[],
  domain: Domain | undefined,
): Promise<Relation> {
  const extract = (side: Relation, expressions: readonly ParsedExpression[]): ReturnType<typeof extractSubqueries> =>
    extractSubqueries(catalog, side, expressions, (subquery: Subquery) =>
      columnsRead(catalog, subquery).every((column) => side.columns.includes(column)),
    );
  const right = sides.right && (await extract(sides.right, conditions));
  const left = await extract(sides.left, right?.expressions ?? conditions);
  const available = [
    ...left.relation.columns,
    ...(right?.relation.columns ?? sides.rightScope.qualified.map(({ column }) => column)),
    ...(sides.right ? (domain?.columns ?? []) : []),
  ];
  return sides.combine(left.relation, right?.relation, await toPredicates(catalog, left.expressions, available));
}

async function bindPlain(
  catalog: Catalog,
  type: Join['type'],
  left: Rows,
  from: JoinRef,
  domain: Domain | undefined,
): Promise<Sides> {
  const { relation, scope } = await bindFrom(catalog, from.right, domain);
  const asOf = from.ref_type === 'ASOF';
  return {
    left: left.relation,
    right: relation,
    rightScope: scope,
    combine: (left, right = relation, conditions) =>
      joinWithin(catalog, { type, left, right, conditions, asOf }, domain),
  };
}

/** Undefined if the right side reads nothing of the rows to its left. */
async function bindLateral(
  catalog: Catalog,
  type: Join['type'],
  left: Rows,
  from: JoinRef,
  domain: Domain | undefined,
): Promise<Sides | undefined> {
  if (from.right.type === 'BASE_TABLE') return undefined;
  const { body, arguments: written } = await parameterize(catalog, select([STAR], from.right), left.scope);
  const values = written.map((value) => resolve(value, left.scope));
  const isOuter = values.every((value) => columnsRead(catalog, value).every((one) => domain?.columns.includes(one)));
  if (isOuter || body.type !== 'SELECT_NODE') return undefined;
  if ((type !== 'inner' && type !== 'left') || from.ref_type === 'ASOF')
    throw new Unsupported('no rule covers this kind of LATERAL join');

  const input = await compute(catalog, withDomainFor([values, from.condition], left.relation, domain), values);
  const item = withColumns(body.from_table, input.columns);
  if (item.type === 'TABLE_FUNCTION' || (item.type === 'SUBQUERY' && !readsTables(item))) {
    const { relation, outputs, joinTo } = await bindPerRow(catalog, input.relation, item, input.columns);
    return {
      left: relation,
      right: undefined,
      rightScope: tableScope(aliasOf(item), outputs),
      combine: (rows, _, conditions) => joinTo(type, rows, conditions),
    };
  }
  const rows = shareRows(catalog, 'outer rows', input.relation);
  const own = domainOf(catalog, rows, input.columns);
  const bound = await bindFrom(catalog, item, own);
  const { relation: right, matches } = detach(catalog, withDomain(unsorted(bound.relation), own), own);
  return {
    left: rows,
    right,
    rightScope: bound.scope,
    combine: (rows, extended = right, conditions) => join(type, rows, extended, [...matches, ...conditions]),
  };
}

/** USING and NATURAL. Each shared name stands once, in the left side's place. */
async function joinUsing(
  catalog: Catalog,
  type: Join['type'],
  left: Scope,
  sides: Sides,
  from: JoinRef,
): Promise<Rows> {
  const right = sides.rightScope;
  const common = left.visible.filter(({ name }) => right.visible.some((other) => sameName(other.name, name)));
  const names = from.ref_type === 'NATURAL' ? common.map((column) => column.name) : from.using_columns;
  const pairs = names.map((name): [ScopeColumn, ScopeColumn] => {
    const [a, b] = [findVisible(left, name), findVisible(right, name)];
    if (!a || !b) throw new Unsupported(`no rule covers USING (${name}) here`);
    return [a, b];
  });
  const references = pairs.map(([a, b]) => [columnRef(a.column.name), columnRef(b.column.name)] as const);
  // In an ASOF join, the last name is the time.
  const time = from.ref_type === 'ASOF' ? references.at(-1) : undefined;
  const conditions = references.map((pair) =>
    pair === time ? { ...equals(...pair), type: 'COMPARE_GREATERTHANOREQUALTO' } : equals(...pair),
  );
  const joined = await joinOn(catalog, sides, conditions, undefined);
  if (type === 'semi' || type === 'anti') return { relation: joined, scope: left };

  const merged = references.map(([a, b]) =>
    type === 'full' ? operator('OPERATOR_COALESCE', [a, b]) : type === 'right' ? b : a,
  );
  const { relation, columns } = await compute(catalog, joined, merged);
  const both = sideBySide(left, right);
  const visible = both.visible
    .filter((entry) => !pairs.some(([, b]) => b === entry))
    .map((entry) => ({ ...entry, column: columns[pairs.findIndex(([a]) => a === entry)] ?? entry.column }));
  return { relation, scope: { ...both, visible } };
}
