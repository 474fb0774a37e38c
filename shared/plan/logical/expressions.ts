/** From parsed expressions, their names resolved, to the logical plan's expressions and columns. */

import { required } from '../../errors.ts';
import type { ParsedExpression } from '../../sql/ast.ts';
import type { Column } from '../../sql/column.ts';
import { convertExpressions } from '../../sql/convert.ts';
import type { Expression } from '../../sql/expression.ts';
import { columnsIn, NULL, sameExpression } from '../../sql/expression.ts';
import { isUnnest } from '../../sql/functions.ts';
import { print } from '../../sql/print.ts';
import { NULL_TYPE } from '../../sql/types.ts';
import { contains, findIn } from '../../sql/walk.ts';
import { emptyRelation } from '../../sql/wire.ts';
import { extend } from './build.ts';
import type { Catalog } from './catalog.ts';
import { describeSql } from './describe.ts';
import type { Assignment, Relation } from './relation.ts';
import { Unsupported } from './unsupported.ts';

/** The column that an expression is, if it is no more than that. */
export function asColumn(catalog: Catalog, expression: ParsedExpression): Column | undefined {
  return expression.class === 'COLUMN_REF' ? catalog.column(expression.column_names[0] ?? '') : undefined;
}

export function columnsRead(catalog: Catalog, expression: ParsedExpression): Column[] {
  const references = findIn([expression], (part) => part.class === 'COLUMN_REF');
  return [...new Set(references.flatMap((part) => asColumn(catalog, part) ?? []))];
}

/** Throws `Unsupported` for expressions that read anything but the `available` columns. */
export async function toExpressions(
  catalog: Catalog,
  expressions: readonly ParsedExpression[],
  available: readonly Column[],
): Promise<Expression[]> {
  for (const expression of expressions) {
    if (!columnsRead(catalog, expression).every((column) => available.includes(column))) {
      throw new Unsupported('a column is used outside the rows that it belongs to');
    }
    if (contains(expression, (part) => part.class === 'SUBQUERY'))
      throw new Unsupported('no rule covers a subquery there');
  }
  return convertExpressions(catalog.session, expressions, (name) => catalog.column(name) !== undefined);
}

export async function toExpression(
  catalog: Catalog,
  expression: ParsedExpression,
  available: readonly Column[],
): Promise<Expression> {
  return required((await toExpressions(catalog, [expression], available))[0], 'an expression');
}

/** A query that gives the values over no rows. */
export function overNoRows(catalog: Catalog, values: readonly Expression[]): string {
  const names = new Set(values.flatMap(columnsIn));
  const columns = [...names].map((name) => required(catalog.column(name), name));
  return `SELECT ${values.map(print).join(', ')} FROM (${emptyRelation(columns)})`;
}

/** The type of one value, as a column would have it. */
export async function typeOf(catalog: Catalog, expression: ParsedExpression): Promise<Column> {
  const column = asColumn(catalog, expression);
  if (column) return column;
  const values = await toExpressions(catalog, [expression], columnsRead(catalog, expression));
  return required((await describeSql(catalog, overNoRows(catalog, values)))[0], 'a bound column');
}

/** A new column for each value, named after its hint. */
export async function assign(
  catalog: Catalog,
  values: readonly Expression[],
  hints: readonly string[],
): Promise<Assignment[]> {
  if (values.length === 0) return [];
  const bound = await describeSql(catalog, overNoRows(catalog, values));
  if (bound.length !== values.length) throw new Unsupported('an expression gives several columns');
  return values.map((value, index) => {
    const { type, collation } = required(bound[index], 'a bound column');
    const name = hints[index] || 'value';
    return {
      column: catalog.newColumn({ name, type: sameExpression(value, NULL) ? NULL_TYPE : type, collation }),
      value,
    };
  });
}

/** The input with a column for each expression. Those that are columns already stay as they are. */
export async function compute(
  catalog: Catalog,
  input: Relation,
  expressions: readonly ParsedExpression[],
): Promise<{ relation: Relation; columns: Column[] }> {
  const existing = expressions.map((expression) =>
    input.columns.find((column) => column === asColumn(catalog, expression)),
  );
  const missing = expressions.filter((_, index) => !existing[index]);
  const values = await toExpressions(catalog, missing, input.columns);
  const assignments = await assign(catalog, values, missing.map(hintOf));
  const made = assignments.map((assignment) => assignment.column);
  const expands = missing.some((expression) => contains(expression, isUnnest));
  return {
    relation: extend(input, assignments, expands),
    columns: existing.map((column) => column ?? required(made.shift(), 'a computed column')),
  };
}

export function hintOf(expression: ParsedExpression): string {
  return expression.alias || ('function_name' in expression ? expression.function_name : '');
}
