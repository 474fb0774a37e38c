/** Names, types and collations, found by having DuckDB bind SQL over empty tables. */

import { messageOf } from '../../errors.ts';
import type { Query } from '../../sql/ast.ts';
import type { Column } from '../../sql/column.ts';
import { foldCase } from '../../sql/names.ts';
import { printQuery } from '../../sql/parse.ts';
import { quoteText } from '../../sql/quote.ts';
import { allNodes, namesIn } from '../../sql/walk.ts';
import { emptyRelation } from '../../sql/wire.ts';
import type { Catalog } from './catalog.ts';
import { Unsupported } from './unsupported.ts';

export interface BoundType {
  readonly id: string;
  readonly type_info?: { readonly collation?: string; readonly width?: number; readonly scale?: number } | null;
}

export interface BoundExpression {
  readonly return_type?: BoundType;
  readonly value?: { readonly type: BoundType };
  readonly left?: BoundExpression;
}

/** The columns of `sql`, named as a table would have them. Throws `Unsupported` for SQL that does not bind. */
export async function describeSql(catalog: Catalog, sql: string): Promise<Column[]> {
  const columns = await catalog.session.describe(asTable(sql)).catch((error) => {
    throw new Unsupported(`a part of the query does not stand on its own (${messageOf(error).split('\n')[0]})`);
  });

  const bound = catalog.mayHaveCollations ? await boundExpressions(catalog, asTable(sql)) : [];
  return columns.map(({ name, type }, index) => {
    const collation = collationOf(bound[index]?.return_type);
    return { name, type, ...(collation ? { collation } : {}) };
  });
}

/** As a subquery, SUMMARIZE can be described too, and columns that share a name are told apart. */
export function asTable(sql: string): string {
  return `SELECT * FROM (${sql})`;
}

/** A correlated query, which names columns of the plan, is bound beside an empty relation that has them. */
export async function describeQuery(catalog: Catalog, query: Query): Promise<Column[]> {
  const sql = await printQuery(catalog.session, query);
  const outer = [...namesIn(query)].flatMap((name) => catalog.column(name) ?? []);
  if (outer.length === 0) return describeSql(catalog, sql);
  return describeSql(catalog, `SELECT "#inner".* FROM (${emptyRelation(outer)}), LATERAL (${sql}) AS "#inner"`);
}

/** False for a subquery that reads columns of the query around it. */
export async function isUncorrelated(catalog: Catalog, query: Query): Promise<boolean> {
  const described = catalog.session.describe(asTable(await printQuery(catalog.session, query)));
  return described.then(Boolean, () => false);
}

/** The select list of a plain query, as DuckDB's binder leaves it. */
export async function boundExpressions(catalog: Catalog, sql: string): Promise<readonly BoundExpression[]> {
  const [row] = await catalog.session.rows<{ items: string | null }>(
    `SELECT json_extract(json_serialize_plan(${quoteText(sql)}), '$.plans[0].expressions') AS items`,
  );
  if (!row?.items) throw new Unsupported('the types in it could not be told');
  // Constants are of no interest here, and may be spelt in ways that JSON does not allow.
  return JSON.parse(row.items.replace(/"value":-?(Infinity|NaN)/g, '"value":null'));
}

export function collationOf(type: BoundType | undefined): string | undefined {
  if (!type) return undefined;
  if (type.id === 'VARCHAR') return type.type_info?.collation || undefined;
  if (allNodes(type).some((part) => part.collation)) throw new Unsupported('a list or struct holds collated text');
  return undefined;
}

/** As DuckDB renames the duplicates among a subquery's columns: `id`, `id_1`. */
export function uniqueNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    let unique = name;
    for (let suffix = 1; taken.has(foldCase(unique)); suffix++) unique = `${name}_${suffix}`;
    taken.add(foldCase(unique));
    return unique;
  });
}
