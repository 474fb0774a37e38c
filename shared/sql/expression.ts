/**
 * Scalar expressions as plain data. Every node but a leaf has `operands`, so one walk serves all kinds.
 * `print.ts` is the only place where they become SQL text.
 */
import type { Column } from './column.ts';
import { VOLATILE } from './functions.ts';
import { quoteText } from './quote.ts';

export type ComparisonOperator = '=' | '<>' | '<' | '<=' | '>' | '>=' | 'IS DISTINCT FROM' | 'IS NOT DISTINCT FROM';

interface Branch<Kind extends string, Operands extends readonly Expression[] = readonly Expression[]> {
  readonly kind: Kind;
  readonly operands: Operands;
}

interface Ordering {
  /** A type and collation that order the operands as DuckDB does here. Known for an inequality between columns. */
  readonly orderedAs?: Omit<Column, 'name'>;
}

export interface Comparison extends Branch<'comparison', readonly [Expression, Expression]>, Ordering {
  readonly operator: ComparisonOperator;
  /** The type and collation in which DuckDB compares the sides. Known for an equality that can serve as a join key. */
  readonly comparedAs?: Omit<Column, 'name'>;
}

export type Expression =
  | { readonly kind: 'column'; readonly name: string }
  /** `text` is the value of a string literal, which takes on the type of whatever it is compared with. */
  | { readonly kind: 'literal'; readonly sql: string; readonly text?: string }
  | Comparison
  | Branch<'and' | 'or'>
  | Branch<'not' | 'isNull' | 'isNotNull', readonly [Expression]>
  /** The first operand is among the others. */
  | Branch<'in', readonly [Expression, ...Expression[]]>
  | (Branch<'between', readonly [value: Expression, min: Expression, max: Expression]> & Ordering)
  | (Branch<'cast', readonly [Expression]> & { readonly type: string })
  | (Branch<'collate', readonly [Expression]> & { readonly collation: string })
  | (Branch<'call'> & { readonly name: string })
  | (Branch<'operator', readonly [Expression, Expression]> & { readonly name: string })
  /**
   * Syntax that no rule needs to understand, such as CASE, a lambda or a window frame: the operands, with `fragments`
   * of SQL around them. `name` is the function that it calls, if any.
   */
  | (Branch<'template'> & { readonly fragments: readonly string[]; readonly name?: string });

export const NULL: Expression = { kind: 'literal', sql: 'NULL' };

export function ref({ name }: Pick<Column, 'name'>): Expression {
  return { kind: 'column', name };
}

export function literal(value: string | number | bigint | boolean): Expression {
  if (typeof value === 'string') return { kind: 'literal', sql: quoteText(value), text: value };
  return { kind: 'literal', sql: String(value) };
}

export function cast(operand: Expression, type: string): Expression {
  return { kind: 'cast', operands: [operand], type };
}

export function collate(operand: Expression, collation: string | undefined): Expression {
  return collation ? { kind: 'collate', operands: [operand], collation } : operand;
}

export function apply(name: string, ...operands: Expression[]): Expression {
  return { kind: 'call', name, operands };
}

export function compare(left: Expression, operator: ComparisonOperator, right: Expression): Comparison {
  return { kind: 'comparison', operator, operands: [left, right] };
}

export function isNotNull(operand: Expression): Expression {
  return { kind: 'isNotNull', operands: [operand] };
}

export function allOf(operands: readonly Expression[]): Expression {
  return operands.length > 1 ? { kind: 'and', operands } : (operands[0] ?? literal(true));
}

export function anyOf(operands: readonly Expression[]): Expression {
  return operands.length > 1 ? { kind: 'or', operands } : (operands[0] ?? literal(false));
}

/**
 * The planner's own SQL around expressions: sql`CASE WHEN ${x} > 0 THEN ${y} END`. A list is printed with commas.
 * Put a call of a volatile or clock function in an operand, where `functionsIn` can see it.
 */
export function sql(
  strings: readonly string[],
  ...values: readonly (Expression | readonly Expression[])[]
): Expression {
  const fragments = [strings[0] ?? ''];
  const operands: Expression[] = [];
  for (const [index, value] of values.entries()) {
    for (const [place, operand] of [value].flat().entries()) {
      if (place > 0) fragments[fragments.length - 1] = ', ';
      operands.push(operand);
      fragments.push('');
    }
    fragments[fragments.length - 1] += strings[index + 1] ?? '';
  }
  return { kind: 'template', fragments, operands };
}

/** SQL that the engine wrote itself, and that reads no column. */
export function raw(text: string): Expression {
  return sql([text]);
}

/** The expression and all within it. */
export function partsOf(expression: Expression): Expression[] {
  return 'operands' in expression ? [expression, ...expression.operands.flatMap(partsOf)] : [expression];
}

/** Top down: what `replace` returns is not searched again, and `undefined` means look further. */
export function transform(expression: Expression, replace: (part: Expression) => Expression | undefined): Expression {
  const replacement = replace(expression);
  if (replacement || !('operands' in expression)) return replacement ?? expression;
  return { ...expression, operands: expression.operands.map((operand) => transform(operand, replace)) } as Expression;
}

export function substitute(expression: Expression, values: ReadonlyMap<string, Expression>): Expression {
  return transform(expression, (part) => (part.kind === 'column' ? values.get(part.name) : undefined));
}

/** Expressions never change, and a run is planned again on every turn. */
function remembered<T>(compute: (expression: Expression) => T): (expression: Expression) => T {
  const known = new WeakMap<Expression, T>();
  return (expression) => {
    if (!known.has(expression)) known.set(expression, compute(expression));
    return known.get(expression) as T;
  };
}

/** The names of the columns that it reads. */
export const columnsIn: (expression: Expression) => readonly string[] = remembered((expression) => [
  ...new Set(partsOf(expression).flatMap((part) => (part.kind === 'column' ? [part.name] : []))),
]);

export const functionsIn: (expression: Expression) => readonly string[] = remembered((expression) =>
  partsOf(expression).flatMap((part) => (part.kind === 'call' || part.kind === 'template' ? (part.name ?? []) : [])),
);

/** Like `random()`: it must be evaluated once for each row, where it was written. */
export function isVolatile(expression: Expression): boolean {
  return functionsIn(expression).some((name) => VOLATILE.has(name));
}

export function isConstant(expression: Expression): boolean {
  return columnsIn(expression).length === 0 && !isVolatile(expression);
}

export function readsOnly(expression: Expression, columns: readonly Pick<Column, 'name'>[]): boolean {
  return columnsIn(expression).every((name) => columns.some((column) => column.name === name));
}

const serialized = remembered((expression) => JSON.stringify(expression));

export function sameExpression(a: Expression, b: Expression): boolean {
  return a === b || (a.kind === b.kind && serialized(a) === serialized(b));
}

export function uniqueExpressions(expressions: readonly Expression[]): Expression[] {
  return [...new Map(expressions.map((expression) => [serialized(expression), expression])).values()];
}
