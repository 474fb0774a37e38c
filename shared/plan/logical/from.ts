import type { Query, TableRef } from '../../sql/ast.ts';
import { constant, STAR, select, unionAll } from '../../sql/build.ts';
import type { Column } from '../../sql/column.ts';
import { bindSummarize } from './aggregates/summarize.ts';
import type { Catalog } from './catalog.ts';
import { describeQuery, uniqueNames } from './describe.ts';
import { bindJoin } from './join.ts';
import { bindPivot } from './pivot.ts';
import { bindQuery, nameAs } from './query.ts';
import type { Named, Relation } from './relation.ts';
import { applySample } from './sample.ts';
import { resolve, type Scope, tableScope } from './scope.ts';
import { bindSetOperation } from './set-operation.ts';
import { findArguments } from './subqueries/correlation.ts';
import { type Domain, readsDomain, withDomainFor } from './subqueries/domain.ts';
import { bindRowWise, type RowWise } from './subqueries/row-wise.ts';
import { extractSubqueries } from './subqueries/subqueries.ts';
import { readsTables, requireKnown, Unsupported } from './unsupported.ts';

/** Rows, and the names for their columns. */
export interface Rows {
  readonly relation: Relation;
  readonly scope: Scope;
}

/** In a correlated subquery, the relation has the domain's columns if the item reads any of them. */
export async function bindFrom(catalog: Catalog, from: TableRef, domain?: Domain): Promise<Rows> {
  const { sample } = from;
  if (sample && domain) throw new Unsupported('a correlated subquery draws a sample');
  const { relation: rows, scope } = await bindItem(catalog, sample ? { ...from, sample: null } : from, domain);
  const relation = sample ? await applySample(catalog, rows, sample) : rows;
  return { relation, scope: { ...scope, outer: domain?.columns } };
}

async function bindItem(catalog: Catalog, from: TableRef, domain: Domain | undefined): Promise<Rows> {
  if (from.type === 'EMPTY') return { relation: await oneRow(catalog), scope: tableScope('', []) };
  requireKnown(from);
  if (from.type === 'JOIN') return bindJoin(catalog, from, domain);
  if (from.type === 'BASE_TABLE' && !from.at_clause) return aliased(from, catalog.read(from.table_name));
  if (from.type === 'SUBQUERY') return aliased(from, await bindQuery(catalog, from.subquery.node, domain));
  if (from.type === 'SHOW_REF' && from.show_type === 'SUMMARY' && from.query && !readsDomain(from, domain))
    return aliased(from, await bindSummarize(catalog, from.query));
  if (from.type === 'PIVOT') return aliased(from, await bindPivot(catalog, from, domain));
  if (from.type === 'EXPRESSION_LIST') return aliased(from, await bindValues(catalog, from, domain));
  if (from.type !== 'TABLE_FUNCTION') throw new Unsupported('no rule covers an item of its FROM clause');
  if (!readsTables(from) && !readsDomain(from, domain)) {
    const { relation, outputs } = await bindQuery(catalog, select([STAR], from));
    return { relation, scope: tableScope(aliasOf(from), outputs) };
  }
  const input = withDomainFor(from, await oneRow(catalog), domain);
  const { relation, outputs, joinTo } = await bindPerRow(catalog, input, from, domain?.columns ?? []);
  return { relation: joinTo('inner', relation, []), scope: tableScope(aliasOf(from), outputs) };
}

/** VALUES with a subquery or an outer column in it is a UNION ALL of its rows. */
async function bindValues(
  catalog: Catalog,
  from: TableRef & { type: 'EXPRESSION_LIST' },
  domain: Domain | undefined,
): Promise<Named> {
  const expected = await describeQuery(catalog, select([STAR], from));
  const rows = from.values.map((row): Query => select(row)).reduce(unionAll);
  if (rows.type === 'SET_OPERATION_NODE')
    return nameAs(
      expected,
      await bindSetOperation(catalog, rows, expected, readsDomain(from, domain) ? domain : undefined),
    );
  const names = expected.map(({ name }) => name);
  return renamed(await bindQuery(catalog, rows, domain), names);
}

/** An item that is evaluated for each row of the input. Subqueries in a function's arguments are joined to the input first. */
export async function bindPerRow(
  catalog: Catalog,
  input: Relation,
  from: TableRef,
  outer: readonly Column[],
): Promise<RowWise & { relation: Relation }> {
  if (from.type !== 'TABLE_FUNCTION' || !readsTables(from))
    return { relation: input, ...(await bindRowWise(catalog, from, outer)) };
  const scope = { ...tableScope('', []), outer };
  const written = await findArguments(catalog, from.function.children, scope);
  const values = written.map((value) => resolve(value, scope));
  const { relation, expressions } = await extractSubqueries(catalog, input, values);
  const item = { ...from, function: { ...from.function, children: expressions } };
  return { relation, ...(await bindRowWise(catalog, item, relation.columns)) };
}

export function aliasOf(from: TableRef): string {
  return from.alias || (from.type === 'TABLE_FUNCTION' ? from.function.function_name : '');
}

export function renamed({ relation, outputs }: Named, aliases: readonly string[] = []): Named {
  const names = uniqueNames(outputs.map((output, index) => aliases[index] ?? output.name));
  return { relation, outputs: outputs.map(({ name, column }, index) => ({ name: names[index] ?? name, column })) };
}

function aliased(from: TableRef, named: Named): Rows {
  return { relation: named.relation, scope: tableScope(from.alias, renamed(named, from.column_name_alias).outputs) };
}

async function oneRow(catalog: Catalog): Promise<Relation> {
  return (await bindQuery(catalog, select([constant(1)]))).relation;
}
