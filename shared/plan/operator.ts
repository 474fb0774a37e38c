import type { TableDefinition } from '../job/job.ts';
import { sameName } from '../sql/names.ts';
import { quoteName } from '../sql/quote.ts';
import type { Catalog } from './logical/catalog.ts';
import type { Params } from './logical/parameters.ts';
import type { Extension, Named, Output } from './logical/relation.ts';
import { BindError, bindTable } from './logical/table.ts';
import type { Fragment } from './physical/fragment.ts';
import type { Planner } from './physical/planner.ts';

/** A table that the job defines with TypeScript, and not with SQL. */
export type OperatorTable = Exclude<TableDefinition, string>;

export interface BindContext {
  readonly catalog: Catalog;
  readonly params: Params;
  /** The job's earlier tables, by folded name. */
  readonly earlier: ReadonlyMap<string, Named>;
}

/** What the planner needs of an operator that is not SQL. */
export interface OperatorPlanning {
  /** The kinds of table that it stands behind. */
  readonly tables: readonly OperatorTable['kind'][];
  /** Gives a logical plan that ends in an `extension` of its own. */
  bind(context: BindContext, name: string, table: OperatorTable): Promise<Named>;
  plan(planner: Planner, relation: Extension): Fragment;
}

/** An operator's `from`: an input or an earlier table, by name, or a query. */
export function bindOperatorInput({ catalog, params }: BindContext, from: string): Promise<Named> {
  const isName = catalog.has(from) || !/[\s(]/.test(from);
  return bindTable(catalog, isName ? `FROM ${quoteName(from)}` : from, params);
}

/** `where` is the part of the definition that names the column. */
export function findOutput({ outputs }: Named, name: string, where: string): Output {
  const output = outputs.find((candidate) => sameName(candidate.name, name));
  if (output) return output;
  const known = outputs.map((candidate) => candidate.name).join(', ');
  throw new BindError(`${where} names "${name}", and there is no such column. The columns are: ${known}.`);
}
