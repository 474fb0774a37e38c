import { PintailError } from '../errors.ts';
import type { Tables } from '../job/job.ts';
import type { Source } from '../sources/source.ts';
import type { Column } from '../sql/column.ts';
import type { Session } from '../sql/session.ts';
import { NULL_TYPE } from '../sql/types.ts';
import { Catalog, type Definition } from './lower/catalog.ts';
import type { Params } from './lower/parameters.ts';
import { lowerTable } from './lower/table.ts';
import type { Named } from './relation.ts';
import { rewrite } from './rewrite/rewrite.ts';

export interface CompiledTable extends Named {
  readonly name: string;
  readonly columns: readonly Column[];
}

export interface Program {
  readonly sources: readonly Pick<Source, 'name' | 'columns'>[];
  readonly tables: Tables;
  readonly params: Params;
  /** The tables to deliver. Others are computed only as far as these need them. */
  readonly wanted: readonly string[];
}

/** Checks all of a job's SQL against its inputs' columns, and turns it into operators. No row is read. */
export async function compile(
  session: Session,
  { sources, tables, params, wanted }: Program,
): Promise<{ roots: CompiledTable[]; shared: Definition[] }> {
  const catalog = new Catalog(session);
  for (const source of sources) await catalog.addSource(source);

  const roots: CompiledTable[] = [];
  for (const [name, definition] of Object.entries(tables)) {
    if (typeof definition !== 'string') continue;
    try {
      await catalog.addTable(name, await lowerTable(catalog, definition, params));
    } catch (error) {
      if (error instanceof PintailError && Object.keys(tables).length > 1)
        error.message = `Table ${name}: ${error.message}`;
      throw error;
    }
    if (!wanted.includes(name)) continue;
    const named = catalog.read(name);
    const columns = named.outputs.map(({ name, column }) => ({
      name,
      type: column.type === NULL_TYPE ? 'INTEGER' : column.type,
    }));
    roots.push({ name, columns, ...named });
  }
  return rewrite(roots, catalog.definitions);
}
