/** DISTINCT, ORDER BY, LIMIT and OFFSET. */

import type { Order, ParsedExpression, Query } from '../../sql/ast.ts';
import { constant } from '../../sql/build.ts';
import type { Column } from '../../sql/column.ts';
import { cast, compare, isVolatile, literal, ref, sql } from '../../sql/expression.ts';
import { print } from '../../sql/print.ts';
import { filter } from './build.ts';
import type { Catalog } from './catalog.ts';
import { toExpression } from './expressions.ts';
import { keyOf, type Relation, type SortKey } from './relation.ts';
import { limitByRowNumber } from './row-numbers.ts';
import { directionOf, orderBy } from './sort-keys.ts';
import { hasSubquery } from './subqueries/subqueries.ts';
import { Unsupported } from './unsupported.ts';

export interface Modifiers {
  /** Empty for a plain DISTINCT. */
  readonly distinctOn?: readonly ParsedExpression[];
  readonly orders: readonly Order[];
  readonly limit?: ParsedExpression | null;
  readonly offset?: ParsedExpression | null;
  readonly isPercent?: boolean;
}

const SEQUENCE = ['DISTINCT_MODIFIER', 'ORDER_MODIFIER', 'LIMIT_MODIFIER', 'LIMIT_PERCENT_MODIFIER'];

export function readModifiers({ modifiers }: Query): Modifiers {
  let read: Modifiers = { orders: [] };
  let previous = -1;
  for (const modifier of modifiers) {
    if (SEQUENCE.indexOf(modifier.type) <= previous) throw new Unsupported(`no rule covers a ${modifier.type} there`);
    previous = SEQUENCE.indexOf(modifier.type);
    if (modifier.type === 'DISTINCT_MODIFIER') read = { ...read, distinctOn: modifier.distinct_on_targets };
    else if (modifier.type === 'ORDER_MODIFIER') read = { ...read, orders: modifier.orders };
    else
      read = {
        ...read,
        limit: modifier.limit,
        offset: modifier.offset,
        isPercent: modifier.type === 'LIMIT_PERCENT_MODIFIER',
      };
  }
  return read;
}

/** Writes out ORDER BY ALL as positions. */
export function sortTargets(orders: readonly Order[], width: number): readonly Order[] {
  const [first] = orders;
  const star = first?.expression;
  if (!first || orders.length > 1 || star?.class !== 'STAR') return orders;
  const narrowed = star.exclude_list.length + star.qualified_exclude_list.length + star.replace_list.length > 0;
  if (!star.columns || star.expr || star.relation_name || narrowed) return orders;
  return Array.from({ length: width }, (_, index) => ({ ...first, expression: constant(index + 1) }));
}

/** The zero-based position that `2` or `#2` stands for. */
export function positionOf(target: ParsedExpression): number | undefined {
  if (target.class === 'POSITIONAL_REFERENCE') return target.index - 1;
  return target.class === 'CONSTANT' && target.value.type.id === 'INTEGER' ? Number(target.value.value) - 1 : undefined;
}

export function sortKey(order: Order, column: Column): SortKey {
  return { column, direction: directionOf(order) };
}

export async function applyOrder(
  catalog: Catalog,
  input: Relation,
  keys: readonly SortKey[],
  modifiers: Modifiers,
): Promise<Relation> {
  const isLate = [modifiers.limit, modifiers.offset].some((count) => count && hasSubquery(count));
  if (isLate || modifiers.isPercent) return limitByRowNumber(catalog, input, keys, modifiers);
  const { limit, offset } = await evaluateLimits(catalog, modifiers);
  if (keys.length === 0 && limit === undefined && offset === 0) return input;
  return { kind: 'order', input, keys, limit, offset, columns: input.columns };
}

/** DISTINCT ON: the first row of each group, in the query's order. */
export function firstOfEach(
  catalog: Catalog,
  input: Relation,
  on: readonly Column[],
  keys: readonly SortKey[],
): Relation {
  const { relation, column } = numbered(catalog, input, on, keys);
  return filter(relation, [compare(ref(column), '=', literal(1))]);
}

/** Numbers the rows of each group from 1, in the order of the keys. */
export function numbered(
  catalog: Catalog,
  input: Relation,
  on: readonly Column[],
  keys: readonly SortKey[],
): { relation: Relation; column: Column } {
  const column = catalog.newColumn({ name: 'rank', type: 'BIGINT' });
  const value = sql`row_number() OVER (PARTITION BY ${on.map(ref)}${orderBy(keys)})`;
  const columns = [...input.columns, column];
  const ranked: Relation = {
    kind: 'window',
    input,
    partition: on.map(keyOf),
    assignments: [{ column, value }],
    columns,
  };
  return { relation: ranked, column };
}

export async function evaluateLimits(
  catalog: Catalog,
  { limit, offset }: Modifiers,
): Promise<{ limit: number | undefined; offset: number }> {
  return { limit: await evaluateCount(catalog, limit), offset: (await evaluateCount(catalog, offset)) ?? 0 };
}

async function evaluateCount(
  catalog: Catalog,
  count: ParsedExpression | null | undefined,
): Promise<number | undefined> {
  if (!count) return undefined;
  const value = await toExpression(catalog, count, []);
  if (isVolatile(value)) throw new Unsupported('its LIMIT is random');
  const [row] = await catalog.session.rows<{ n: string | null }>(`SELECT ${print(cast(value, 'BIGINT'))} AS n`);
  return row?.n == null ? undefined : Math.min(Number(row.n), Number.MAX_SAFE_INTEGER);
}
