import { PintailError, required } from '../../errors.ts';
import type { TableDefinition, Tables } from '../../job/job.ts';
import type { Source } from '../../protocol/source.ts';
import { foldCase } from '../../sql/names.ts';
import type { Session } from '../../sql/session.ts';
import { NULL_TYPE } from '../../sql/types.ts';
import type { OperatorPlanning } from '../operator.ts';
import { Catalog, type PivotValues } from './catalog.ts';
import type { Params } from './parameters.ts';
import { PivotValuesNeeded } from './pivot-values.ts';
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
  readonly pivotValues?: PivotValues;
  readonly operators: Readonly<Record<string, OperatorPlanning>>;
}

interface BoundJob {
  readonly plan: LogicalPlan;
  readonly star: boolean;
  /** The plan is not the job's yet. Its one table has the values of a PIVOT, with which the job must be bound again. */
  readonly findsPivotValues?: true;
}

/** Checks all of a job's SQL against its inputs' columns, and turns it into a logical plan. No row is read. */
export async function bindJob(
  session: Session,
  { sources, tables, params, wanted, now, pivotValues, operators }: Program,
): Promise<BoundJob> {
  const catalog = new Catalog(session, now, pivotValues);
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
      if (error instanceof PivotValuesNeeded) return bindPivotValues(catalog, error, params);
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

async function bindPivotValues(catalog: Catalog, { sql, on }: PivotValuesNeeded, params: Params): Promise<BoundJob> {
  const named = await bindTable(catalog, sql, params);
  const table = { name: `PIVOT values of ${on}`, columns: [{ name: 'value', type: 'VARCHAR' }], ...named };
  const plan = { tables: [table], shared: catalog.definitions };
  return { plan, star: catalog.hasPartialStars, findsPivotValues: true };
}
