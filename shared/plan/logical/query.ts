import type { Cte, Query } from '../../sql/ast.ts';
import { baseTable, STAR, select, withoutCtes } from '../../sql/build.ts';
import type { Column } from '../../sql/column.ts';
import { NULL_TYPE } from '../../sql/types.ts';
import type { Catalog } from './catalog.ts';
import { describeQuery } from './describe.ts';
import { bindFallback } from './fallback.ts';
import { renamed } from './from.ts';
import type { Named, Relation } from './relation.ts';
import { bindSelect } from './select.ts';
import { bindSetOperation } from './set-operation.ts';
import { readsTables, requireKnown, Unsupported } from './unsupported.ts';

/** A relation and the columns that a query selects from it, in order. */
export interface Selected {
  readonly relation: Relation;
  readonly columns: readonly Column[];
}

/** Turns a query into operators, or into one fallback operator if some part of it is unsupported. */
export async function bindQuery(catalog: Catalog, withCtes: Query): Promise<Named> {
  for (const cte of withCtes.cte_map.map) await catalog.addTable(cte.key, await bindCte(catalog, cte));
  const query = withoutCtes(withCtes);
  const expected = await describeQuery(catalog, query);
  if (!readsTables(query)) return bindFallback(catalog, query, expected, 'it reads no table');

  const rollBack = catalog.checkpoint();
  try {
    requireKnown(query);
    if (query.type === 'SELECT_NODE') return nameAs(expected, await bindSelect(catalog, query));
    if (query.type === 'SET_OPERATION_NODE') return nameAs(expected, await bindSetOperation(catalog, query, expected));
    throw new Unsupported('it is recursive');
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    rollBack();
    return bindFallback(catalog, query, expected, error.message);
  }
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
