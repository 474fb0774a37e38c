import type { Cte, Query } from '../../sql/ast.ts';
import { baseTable, STAR, select, subqueryRef } from '../../sql/build.ts';
import type { Column } from '../../sql/column.ts';
import { ref } from '../../sql/expression.ts';
import { functionsOf, VOLATILE } from '../../sql/functions.ts';
import { NULL_TYPE } from '../../sql/types.ts';
import { isTableRef, replaceNodes } from '../../sql/walk.ts';
import { extend } from './build.ts';
import type { Catalog } from './catalog.ts';
import { describeQuery } from './describe.ts';
import { bindFallback } from './fallback.ts';
import { renamed } from './from.ts';
import type { Named, Relation } from './relation.ts';
import { withSampleInFrom } from './sample.ts';
import { bindSelect } from './select.ts';
import { bindSetOperation } from './set-operation.ts';
import { type Domain, readsDomain, withDomain } from './subqueries/domain.ts';
import { bindRowWise } from './subqueries/row-wise.ts';
import { readsTables, requireKnown, Unsupported } from './unsupported.ts';

/** A relation and the columns that a query selects from it, in order. */
export interface Selected {
  readonly relation: Relation;
  readonly columns: readonly Column[];
}

/**
 * Turns a query into operators, or into one fallback operator if some part of it is unsupported.
 * If it reads columns of the `domain`, its relation has them too, and the block around it must fall back in its place.
 */
export async function bindQuery(catalog: Catalog, withCtes: Query, domain?: Domain): Promise<Named> {
  if (domain && readsDomain(withCtes, domain)) return bindCorrelated(catalog, withCtes, domain);
  const query = await defineCtes(catalog, withCtes);
  const expected = await describeQuery(catalog, query);
  if (!readsTables(query)) return bindFallback(catalog, query, expected, 'it reads no table');

  const rollBack = catalog.checkpoint();
  try {
    return nameAs(expected, await bindBlock(catalog, query, expected));
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    rollBack();
    return bindFallback(catalog, query, expected, error.message);
  }
}

async function bindCorrelated(catalog: Catalog, withCtes: Query, domain: Domain): Promise<Named> {
  if (!readsTables(withCtes)) {
    const { outputs, joinTo } = await bindRowWise(catalog, subqueryRef(withCtes), domain.columns);
    return { relation: joinTo('inner', domain.relation, []), outputs };
  }
  const query = await defineCtes(catalog, withCtes, domain);
  if (!readsDomain(query, domain)) return bindQuery(catalog, query);
  const expected = await describeQuery(catalog, query);
  const { relation, outputs } = nameAs(expected, await bindBlock(catalog, query, expected, domain));
  // An outer join may pad a selected column with NULLs, which must not happen to the domain's own.
  const copies = outputs.map(({ name, column }) => ({
    name,
    column: domain.columns.includes(column) ? catalog.newColumn(column) : column,
    value: ref(column),
  }));
  const added = copies.filter(({ column }, index) => column !== outputs[index]?.column);
  return {
    relation: extend(withDomain(relation, domain), added),
    outputs: copies.map(({ name, column }) => ({ name, column })),
  };
}

function bindBlock(catalog: Catalog, written: Query, expected: readonly Column[], domain?: Domain): Promise<Selected> {
  const query = withSampleInFrom(written);
  requireKnown(query);
  if (query.type === 'SELECT_NODE') return bindSelect(catalog, query, domain);
  if (query.type === 'SET_OPERATION_NODE') return bindSetOperation(catalog, query, expected, domain);
  throw new Unsupported('it is recursive');
}

/** Makes each CTE a table of the catalog, and gives the rest of the query. A correlated CTE is inlined instead. */
async function defineCtes(catalog: Catalog, query: Query, domain?: Domain): Promise<Query> {
  const [cte, ...others] = query.cte_map.map;
  if (!cte) return query;
  const rest = { ...query, cte_map: { map: others } };
  if (readsDomain(cte, domain)) return defineCtes(catalog, inlineCte(rest, cte), domain);
  await catalog.addTable(cte.key, await bindCte(catalog, cte));
  return defineCtes(catalog, rest, domain);
}

function inlineCte(query: Query, { key, value: { aliases, query: body } }: Cte): Query {
  if (body.node.type === 'RECURSIVE_CTE_NODE') throw new Unsupported('a recursive CTE is correlated');
  if (functionsOf(body.node).some((name) => VOLATILE.has(name))) throw new Unsupported('a correlated CTE is random');
  return replaceNodes(query, (node) => {
    if (!isTableRef(node) || node.type !== 'BASE_TABLE' || node.table_name !== key) return undefined;
    const own = node.column_name_alias ?? [];
    return { ...subqueryRef(body.node, node.alias, [...own, ...aliases.slice(own.length)]), sample: node.sample };
  });
}

/** Gives the columns DuckDB's names, and throws `Unsupported` unless they also have the types that DuckDB would give them. */
export function nameAs(expected: readonly Column[], { relation, columns }: Selected): Named {
  const outputs = expected.flatMap(({ name, type, collation }, index) => {
    const column = columns[index];
    // DESCRIBE shows a bare NULL as an INTEGER.
    const sameType = (column?.type === NULL_TYPE ? 'INTEGER' : column?.type) === type;
    return column && sameType && column.collation === collation ? [{ name, column }] : [];
  });
  if (outputs.length !== expected.length || columns.length !== expected.length) {
    throw new Unsupported('taking it apart would change its columns or their types');
  }
  return { relation, outputs };
}

async function bindCte(catalog: Catalog, cte: Cte): Promise<Named> {
  const { node } = cte.value.query;
  if (node.type !== 'RECURSIVE_CTE_NODE') return renamed(await bindQuery(catalog, node), cte.value.aliases);
  const query = { ...select([STAR], baseTable(cte.key)), cte_map: { map: [cte] } };
  return bindFallback(catalog, query, await describeQuery(catalog, query), 'it is a recursive CTE');
}
