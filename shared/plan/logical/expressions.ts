/** From expressions whose columns are resolved to the plan's plain data. */
import { required } from '../../errors.ts';
import type { Expression } from '../../sql/ast.ts';
import type { Column } from '../../sql/column.ts';
import { printExpressions } from '../../sql/parse.ts';
import { NULL_TYPE } from '../../sql/types.ts';
import { contains, findIn } from '../../sql/walk.ts';
import { emptyRelation } from '../../sql/wire.ts';
import { extend } from './build.ts';
import type { Catalog } from './catalog.ts';
import { bindSql } from './describe.ts';
import { isUnnest, isVolatile } from './functions.ts';
import type { Assignment, Formula, Relation } from './relation.ts';
import { Decline } from './unsupported.ts';

/** The column that an expression is, if it is no more than that. */
export function asColumn(catalog: Catalog, expression: Expression): Column | undefined {
  return expression.class === 'COLUMN_REF' ? catalog.column(expression.column_names[0] ?? '') : undefined;
}

export function columnsIn(catalog: Catalog, expression: Expression): Column[] {
  const references = findIn([expression], (part) => part.class === 'COLUMN_REF');
  return [...new Set(references.flatMap((part) => asColumn(catalog, part) ?? []))];
}

/** Declines expressions that read anything but the `available` columns. */
export async function toFormulas(
  catalog: Catalog,
  expressions: readonly Expression[],
  available: readonly Column[],
): Promise<Formula[]> {
  const printed = await printExpressions(catalog.session, expressions);
  return expressions.map((expression, index) => {
    const uses = columnsIn(catalog, expression);
    if (!uses.every((column) => available.includes(column))) {
      throw new Decline('a column is used outside the rows that it belongs to');
    }
    if (contains(expression, (part) => part.class === 'SUBQUERY')) throw new Decline('no rule covers a subquery there');
    const sql = required(printed[index], 'a printed expression');
    return { sql, uses: uses.map((column) => column.name), volatile: contains(expression, isVolatile) };
  });
}

export async function toFormula(
  catalog: Catalog,
  expression: Expression,
  available: readonly Column[],
): Promise<Formula> {
  return required((await toFormulas(catalog, [expression], available))[0], 'a formula');
}

/** A query that gives the formulas over no rows. */
export function overNoRows(catalog: Catalog, formulas: readonly Formula[]): string {
  const names = new Set(formulas.flatMap((formula) => formula.uses));
  const columns = [...names].map((name) => required(catalog.column(name), name));
  return `SELECT ${formulas.map((formula) => formula.sql).join(', ')} FROM (${emptyRelation(columns)})`;
}

/** A new column for each formula, named after its hint. */
export async function assign(
  catalog: Catalog,
  formulas: readonly Formula[],
  hints: readonly string[],
): Promise<Assignment[]> {
  if (formulas.length === 0) return [];
  const bound = await bindSql(catalog, overNoRows(catalog, formulas));
  if (bound.length !== formulas.length) throw new Decline('an expression gives several columns');
  return formulas.map((value, index) => {
    const { type, collation } = required(bound[index], 'a bound column');
    const name = hints[index] || 'value';
    return { column: catalog.newColumn({ name, type: value.sql === 'NULL' ? NULL_TYPE : type, collation }), value };
  });
}

/** The input with a column for each expression. Those that are columns already stay as they are. */
export async function compute(
  catalog: Catalog,
  input: Relation,
  expressions: readonly Expression[],
): Promise<{ relation: Relation; columns: Column[] }> {
  const existing = expressions.map((expression) =>
    input.columns.find((column) => column === asColumn(catalog, expression)),
  );
  const missing = expressions.filter((_, index) => !existing[index]);
  const formulas = await toFormulas(catalog, missing, input.columns);
  const assignments = await assign(catalog, formulas, missing.map(hintOf));
  const made = assignments.map((assignment) => assignment.column);
  const expands = missing.some((expression) => contains(expression, isUnnest));
  return {
    relation: extend(input, assignments, expands),
    columns: existing.map((column) => column ?? required(made.shift(), 'a computed column')),
  };
}

export function hintOf(expression: Expression): string {
  return expression.alias || ('function_name' in expression ? expression.function_name : '');
}
