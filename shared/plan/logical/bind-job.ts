import { PintailError, required } from '../../errors.ts';
import type { TableDefinition, Tables } from '../../job/job.ts';
import type { Source } from '../../protocol/source.ts';
import { foldCase } from '../../sql/names.ts';
import type { Session } from '../../sql/session.ts';
import { NULL_TYPE } from '../../sql/types.ts';
import type { OperatorPlanning } from '../operator.ts';
import { Catalog } from './catalog.ts';
import type { Params } from './parameters.ts';
import type { LogicalPlan, LogicalTable, Named } from './relation.ts';
import { bindTable } from './table.ts';

export interface Program {
  readonly sources: readonly Pick<Source, 'name' | 'columns'>[];
  readonly tables: Tables;
  readonly params: Params;
  /** The tables to deliver. Others are computed only as far as these need them. */
  readonly wanted: readonly string[];
  /** What `now()` gives. */
  readonly now: string;
  readonly operators: Readonly<Record<string, OperatorPlanning>>;
}

/** Checks all of a job's SQL against its inputs' columns, and turns it into a logical plan. No row is read. */
export async function bindJob(
  session: Session,
  { sources, tables, params, wanted, now, operators }: Program,
): Promise<{ plan: LogicalPlan; star: boolean }> {
  const catalog = new Catalog(session, now);
  for (const source of sources) await catalog.addSource(source);

  const earlier = new Map<string, Named>();
  const bind = (name: string, table: TableDefinition): Promise<Named> => {
    if (typeof table === 'string') return bindTable(catalog, table, params);
    const operator = Object.values(operators).find(({ tables }) => tables.includes(table.kind));
    return required(operator, table.kind).bind({ catalog, params, earlier }, name, table);
  };

  const delivered: LogicalTable[] = [];
  for (const [name, table] of Object.entries(tables)) {
    if (table === undefined) continue;
    try {
      const named = await bind(name, table);
      earlier.set(foldCase(name), named);
      await catalog.addTable(name, named);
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
    delivered.push({ name, columns, ...named });
  }
  return { plan: { tables: delivered, shared: catalog.definitions }, star: catalog.hasPartialStars };
}
