import { PintailError, UsageError } from '../errors.ts';
import type { TableDefinition, Tables } from '../job/job.ts';
import { MAX_SEEDING_PASSES } from '../operators/kmeans/fit.ts';
import type { Source } from '../protocol/source.ts';
import type { Column } from '../sql/column.ts';
import { foldCase } from '../sql/names.ts';
import type { Session } from '../sql/session.ts';
import { NULL_TYPE } from '../sql/types.ts';
import { lowerCenters, lowerKMeans, lowerMapReduce } from './kinds.ts';
import { Catalog, type Definition } from './logical/catalog.ts';
import type { Params } from './logical/parameters.ts';
import type { Named } from './logical/relation.ts';
import { lowerTable } from './logical/table.ts';
import { rewrite } from './optimizer/optimize.ts';

/** A turn adds 15 events to an execution's history, which may hold 25,000. Inline tasks take up to 8,000 of them. */
const MAX_PASSES = 1000;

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
): Promise<{ roots: CompiledTable[]; shared: Definition[]; star: boolean }> {
  const catalog = new Catalog(session);
  for (const source of sources) await catalog.addSource(source);

  const clusterings = new Map<string, Awaited<ReturnType<typeof lowerKMeans>>>();
  const lower = async (name: string, definition: TableDefinition): Promise<Named> => {
    if (typeof definition === 'string') return lowerTable(catalog, definition, params);
    if (definition.kind === 'mapReduce') return lowerMapReduce(catalog, name, definition, params);
    if (definition.kind === 'centers') return lowerCenters(catalog, definition, clusterings);
    const clusters = await lowerKMeans(catalog, name, definition, params);
    clusterings.set(foldCase(name), clusters);
    return clusters;
  };

  const roots: CompiledTable[] = [];
  for (const [name, definition] of Object.entries(tables)) {
    if (definition === undefined) continue;
    try {
      await catalog.addTable(name, await lower(name, definition));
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
  const passes = [...clusterings.values()].reduce(
    (sum, { clustering }) => sum + clustering.settings.maxIterations + MAX_SEEDING_PASSES,
    0,
  );
  if (passes > MAX_PASSES) {
    throw new UsageError(
      `The kmeans tables could take ${passes} passes in all, and an execution's history has room for ${MAX_PASSES}. Lower their maxIterations.`,
    );
  }
  return { ...rewrite(roots, catalog.definitions), star: catalog.hasPartialStars };
}
