/**
 * The columns of `PIVOT t ON year` depend on the rows. A run first computes the distinct years, as a plan of its own,
 * and is then planned again with them written out: `PIVOT t ON year IN ('2020', '2021')`.
 */

import { PintailError, required } from '../../errors.ts';
import type { Cte, ParsedExpression, Pivot, PivotColumn, Query, TableRef } from '../../sql/ast.ts';
import { asText, call, constant, STAR, select, subqueryRef } from '../../sql/build.ts';
import { isOpen } from '../../sql/open-pivots.ts';
import { parseExpression, printExpressions, printQuery, survivesPrinting } from '../../sql/parse.ts';
import type { Session } from '../../sql/session.ts';
import { allNodes, isQuery, isTableRef, mapNodes, type Node } from '../../sql/walk.ts';
import type { Catalog } from './catalog.ts';

/** With several ON expressions, it is their combinations that count. */
const MAX_PIVOT_VALUES = 1000;
/** Stands in for the values of a column that has none, since SQL has no empty IN list. */
const NO_VALUE = '\uFDD0';

/** Binding cannot go on until `sql` has run. It gives one column, of the values of `on`. */
export class PivotValuesNeeded extends Error {
  readonly sql: string;
  readonly on: string;

  constructor(sql: string, on: string) {
    super(`The values of ${on} are not known yet.`);
    this.sql = sql;
    this.on = on;
  }
}

export function hasOpenPivot(query: Query): boolean {
  return allNodes(query).some((node) => isPivot(node) && node.pivots.some(isOpen));
}

/** The query's text with the values of every open PIVOT listed. Throws `PivotValuesNeeded` for the first unknown ones. */
export async function listPivotValues(catalog: Catalog, query: Query): Promise<string> {
  const { session } = catalog;
  const groups = await parseExpression(session, `COLUMNS(lambda name: NOT contains(name, '${NO_VALUE}'))`);
  let unknown: { values: Query; column: PivotColumn } | undefined;
  let tooMany: readonly PivotColumn[] | undefined;

  const close = (pivot: Pivot, ctes: readonly (readonly Cte[])[]): object => {
    const pivots = pivot.pivots.map((column) => {
      if (!isOpen(column)) return column;
      const values = catalog.nextPivotValues();
      if (!values)
        unknown ??= { values: withCtes(column.values_query ?? select([keyOf(column)], pivot.source), ctes), column };
      return listed(column, values ?? []);
    });
    const combinations = pivots.reduce((count, { entries }) => count * entries.length, 1);
    if (combinations > MAX_PIVOT_VALUES && pivot.pivots.some(isOpen)) tooMany ??= pivot.pivots;
    const isEmpty = pivots.some(({ entries }) => entries[0]?.values[0]?.value === NO_VALUE);
    return isEmpty ? selectFrom(groups, { ...pivot, pivots }) : { ...pivot, pivots };
  };
  // From the inside out, and CTEs first, so that all that a PIVOT reads has its columns by then.
  const visit = (node: Node, outer: readonly (readonly Cte[])[]): object => {
    if (!isQuery(node)) {
      const inner = mapNodes(node, (child) => visit(child, outer));
      return isPivot(inner) ? close(inner, outer) : inner;
    }
    const { cte_map, ...body } = node;
    const map: Cte[] = [];
    for (const cte of cte_map.map) map.push(mapNodes(cte, (child) => visit(child, [...outer, [...map]])));
    return { ...mapNodes(body, (child) => visit(child, [...outer, map])), cte_map: { map } };
  };
  const closed = required(mapNodes({ query }, (root) => visit(root, [])).query, 'a query');

  if (tooMany) {
    throw new PintailError(
      `PIVOT ON ${await nameOf(session, tooMany)} has more than ${MAX_PIVOT_VALUES} values, each of which would be a ` +
        'column. Filter its rows, or list the values that you want: ON year IN (2020, 2021).',
    );
  }
  const text = await printFaithfully(session, unknown?.values ?? closed);
  if (!unknown) return text;
  // A subquery's values keep its order. Any others are sorted, as text.
  const place = unknown.column.values_query ? 'row_number() OVER ()' : 'CAST(value AS VARCHAR)';
  const sql = `
    SELECT value FROM (SELECT CAST(value AS VARCHAR) AS value, ${place} AS place FROM (${text}) AS pivoted(value))
    WHERE value IS NOT NULL GROUP BY value ORDER BY min(place) LIMIT ${MAX_PIVOT_VALUES + 1}`;
  throw new PivotValuesNeeded(sql, await nameOf(session, [unknown.column]));
}

function isPivot(node: object): node is Pivot {
  return isTableRef(node) && node.type === 'PIVOT';
}

/** With an IN, the parser takes `ON (a, b)` for two expressions. With none, it is one row. */
function keyOf({ pivot_expressions: parts }: PivotColumn): ParsedExpression {
  return parts.length > 1 ? call('row', parts) : required(parts[0], 'an expression');
}

function withCtes(query: Query, levels: readonly (readonly Cte[])[]): Query {
  return levels
    .filter((map) => map.length > 0)
    .reduceRight((inner, map): Query => ({ ...select([STAR], subqueryRef(inner)), cte_map: { map } }), query);
}

function listed(column: PivotColumn, values: readonly string[]): PivotColumn {
  const { values_query: _, pivot_expressions: parts, ...rest } = column;
  const entries = (values.length > 0 ? values : [NO_VALUE]).map((value) => ({
    values: [constant(value).value],
    star_expr: null,
    alias: '',
  }));
  return { ...rest, pivot_expressions: parts.length > 1 ? [asText(keyOf(column))] : parts, entries, pivot_enum: '' };
}

function selectFrom(item: ParsedExpression, { alias, column_name_alias, ...pivot }: Pivot): TableRef {
  return subqueryRef(select([item], { ...pivot, alias: '', column_name_alias: [] }), alias, column_name_alias);
}

async function nameOf(session: Session, columns: readonly PivotColumn[]): Promise<string> {
  return (await printExpressions(session, columns.map(keyOf))).join(', ');
}

async function printFaithfully(session: Session, query: Query): Promise<string> {
  if (await survivesPrinting(session, query)) return printQuery(session, query);
  throw new PintailError(
    'This query uses syntax that cannot be taken apart safely, so its PIVOT must list its values: ON year IN (2020, 2021).',
  );
}
