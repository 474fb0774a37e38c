import type { Cte, Query } from '../../sql/ast.ts';
import { baseTable, STAR, select, withoutCtes } from '../../sql/build.ts';
import type { Column } from '../../sql/column.ts';
import { NULL_TYPE } from '../../sql/types.ts';
import type { Catalog } from './catalog.ts';
import { bindQuery } from './describe.ts';
import { lowerVerbatim } from './fallback.ts';
import { renamed } from './from.ts';
import type { Named, Relation } from './relation.ts';
import { lowerSelect } from './select.ts';
import { lowerSetOperation } from './set-operation.ts';
import { Decline, readsTables, requireKnown } from './unsupported.ts';

/** A relation and the columns that a query selects from it, in order. */
export interface Selected {
  readonly relation: Relation;
  readonly columns: readonly Column[];
}

/** Turns a query into operators, or into one verbatim operator if a rule declines some part of it. */
export async function lowerQuery(catalog: Catalog, withCtes: Query): Promise<Named> {
  for (const cte of withCtes.cte_map.map) await catalog.addTable(cte.key, await lowerCte(catalog, cte));
  const query = withoutCtes(withCtes);
  const expected = await bindQuery(catalog, query);
  if (!readsTables(query)) return lowerVerbatim(catalog, query, expected, 'it reads no table');

  const rollBack = catalog.checkpoint();
  try {
    requireKnown(query);
    if (query.type === 'SELECT_NODE') return nameAs(expected, await lowerSelect(catalog, query));
    if (query.type === 'SET_OPERATION_NODE') return nameAs(expected, await lowerSetOperation(catalog, query, expected));
    throw new Decline('it is recursive');
  } catch (error) {
    if (!(error instanceof Decline)) throw error;
    rollBack();
    return lowerVerbatim(catalog, query, expected, error.message);
  }
}

/** Gives the columns DuckDB's names, and declines unless they also have the types that DuckDB would give them. */
export function nameAs(expected: readonly Column[], { relation, columns }: Selected): Named {
  const outputs = expected.flatMap(({ name, type, collation }, index) => {
    const column = columns[index];
    // DESCRIBE shows a bare NULL as an INTEGER.
    const sameType = (column?.type === NULL_TYPE ? 'INTEGER' : column?.type) === type;
    return column && sameType && column.collation === collation ? [{ name, column }] : [];
  });
  if (outputs.length !== expected.length || columns.length !== expected.length) {
    throw new Decline('taking it apart would change its columns or their types');
  }
  return { relation, outputs };
}

async function lowerCte(catalog: Catalog, cte: Cte): Promise<Named> {
  const { node } = cte.value.query;
  if (node.type !== 'RECURSIVE_CTE_NODE') return renamed(await lowerQuery(catalog, node), cte.value.aliases);
  const query = { ...select([STAR], baseTable(cte.key)), cte_map: { map: [cte] } };
  return lowerVerbatim(catalog, query, await bindQuery(catalog, query), 'it is a recursive CTE');
}
