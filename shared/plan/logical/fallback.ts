import type { Query, TableRef } from '../../sql/ast.ts';
import { baseTable, STAR, select } from '../../sql/build.ts';
import type { Column } from '../../sql/column.ts';
import { functionsOf } from '../../sql/functions.ts';
import { foldCase } from '../../sql/names.ts';
import { printQuery } from '../../sql/parse.ts';
import { NULL_TYPE } from '../../sql/types.ts';
import { allNodes, isExpression, isTableRef } from '../../sql/walk.ts';
import type { Catalog } from './catalog.ts';
import { describeQuery, isUncorrelated } from './describe.ts';
import { bindQuery } from './query.ts';
import type { Fallback, Named } from './relation.ts';
import { readsTables, tablesRead } from './unsupported.ts';

/** Gathers as little as it can: the subqueries in FROM are still distributed, and unmentioned columns stay behind. */
export async function bindFallback(
  catalog: Catalog,
  query: Query,
  expected: readonly Column[],
  reason: string,
): Promise<Named> {
  const rollBack = catalog.checkpoint();
  let core = await withoutParts(catalog, query);
  // A table cannot hold every type that a subquery can, such as that of `[]`, which suits a list of anything.
  const types = core === query ? expected : await describeQuery(catalog, core).catch(() => []);
  if (expected.some(({ type }, index) => type !== types[index]?.type)) {
    rollBack();
    core = query;
  }
  const nulls = core.type === 'SELECT_NODE' && core.select_list.length === expected.length ? core.select_list : [];
  const columns = expected.map((column, index) => {
    const item = nulls[index];
    return item?.class === 'CONSTANT' && item.value.is_null ? { ...column, type: NULL_TYPE } : column;
  });
  return fallback(catalog, await printQuery(catalog.session, core), core, columns, reason);
}

/** `sql` runs in one task. `query` is its syntax tree, with the names of its tables resolved. */
export function fallback(
  catalog: Catalog,
  sql: string,
  query: Query,
  columns: readonly Column[],
  reason: string,
): Named {
  const [tables, functions] = [tablesOf(catalog, query), functionsOf(query)];
  const outputs = columns.map((column) => ({ name: column.name, column: catalog.newColumn(column) }));
  const made = outputs.map((output) => output.column);
  return { relation: { kind: 'fallback', sql, reason, functions, tables, made, columns: made }, outputs };
}

/** The tables that the query reads but does not define, each with the columns that it may need. */
function tablesOf(catalog: Catalog, query: Query): Fallback['tables'] {
  const mentioned = mentionedNames(query);
  return [...new Map(tablesRead(query).map((name) => [foldCase(name), name])).values()].map((name) => {
    const { relation, outputs } = catalog.read(name);
    return { name, relation, outputs: outputs.filter((output) => mentioned?.has(foldCase(output.name)) ?? true) };
  });
}

/** Undefined if the query can reach a column without naming it. */
function mentionedNames(query: Query): Set<string> | undefined {
  const names = new Set<string>();
  const tables = new Set<string>();
  const bare = new Set<string>();
  for (const node of allNodes(query)) {
    if (isExpression(node)) {
      if (node.class === 'STAR' || node.class === 'POSITIONAL_REFERENCE') return undefined;
      const parts =
        node.class === 'COLUMN_REF' ? node.column_names : node.class === 'FUNCTION' ? [node.catalog, node.schema] : [];
      for (const part of parts) names.add(foldCase(part));
      bare.add(foldCase(parts.at(-1) ?? ''));
    } else if (isTableRef(node)) {
      if (node.type === 'PIVOT' || (node.type === 'BASE_TABLE' && node.column_name_alias?.length)) return undefined;
      if (node.type === 'JOIN' && node.ref_type === 'NATURAL') return undefined;
      if (node.type === 'JOIN') for (const name of node.using_columns) names.add(foldCase(name));
      if (node.type === 'BASE_TABLE') tables.add(foldCase(node.alias));
    }
  }
  return [...tables].some((table) => bare.has(table)) ? undefined : names;
}

/** Binds each FROM subquery on its own, and reads it by name in its place. */
async function withoutParts(catalog: Catalog, query: Query): Promise<Query> {
  const extract = async (part: Query): Promise<string | undefined> => {
    if (!readsTables(part) || !(await isUncorrelated(catalog, part))) return undefined;
    const name = catalog.uniqueName('subquery');
    await catalog.addTable(name, await bindQuery(catalog, part));
    return name;
  };
  const visit = async (from: TableRef): Promise<TableRef> => {
    if (from.type === 'JOIN') return { ...from, left: await visit(from.left), right: await visit(from.right) };
    if (from.type === 'PIVOT') return { ...from, source: await visit(from.source) };
    const name = from.type === 'SUBQUERY' && (await extract(from.subquery.node));
    if (from.type !== 'SUBQUERY' || !name) return from;
    return { ...from, subquery: { ...from.subquery, node: select([STAR], baseTable(name)) } };
  };
  if (query.cte_map.map.length > 0 || query.type !== 'SELECT_NODE') return query;
  return { ...query, from_table: await visit(query.from_table) };
}
