/** From DuckDB's syntax tree to Pintail's expressions. */
import { required } from '../errors.ts';
import type { ParsedExpression } from './ast.ts';
import { columnRef, constant } from './build.ts';
import { type ComparisonOperator, type Expression, literal, NULL } from './expression.ts';
import { functionOf } from './functions.ts';
import { printExpressions } from './parse.ts';
import type { Session } from './session.ts';
import { contains, mapOperands } from './walk.ts';

export const COMPARISONS: Readonly<Record<string, ComparisonOperator>> = {
  COMPARE_EQUAL: '=',
  COMPARE_NOTEQUAL: '<>',
  COMPARE_LESSTHAN: '<',
  COMPARE_LESSTHANOREQUALTO: '<=',
  COMPARE_GREATERTHAN: '>',
  COMPARE_GREATERTHANOREQUALTO: '>=',
  COMPARE_DISTINCT_FROM: 'IS DISTINCT FROM',
  COMPARE_NOT_DISTINCT_FROM: 'IS NOT DISTINCT FROM',
};

const OPERATORS: Readonly<Record<string, Expression['kind']>> = {
  CONJUNCTION_AND: 'and',
  CONJUNCTION_OR: 'or',
  OPERATOR_NOT: 'not',
  OPERATOR_IS_NULL: 'isNull',
  OPERATOR_IS_NOT_NULL: 'isNotNull',
  COMPARE_IN: 'in',
};

/** Stands for an operand while DuckDB prints the syntax around it. U+FDD0 is a noncharacter, and so in no real name. */
const HOLE = /"\uFDD0 (\d+)"/;

export function holeName(index: number): string {
  return `\uFDD0 ${index}`;
}

/** SQL that DuckDB printed with holes in it, and the operand for each hole. */
export function fillHoles(text: string, operands: readonly Expression[]): Expression & { kind: 'template' } {
  const pieces = text.split(HOLE);
  return {
    kind: 'template',
    fragments: pieces.filter((_, index) => index % 2 === 0),
    operands: pieces.flatMap((piece, index) => (index % 2 ? required(operands[Number(piece)], 'an operand') : [])),
  };
}

/** A node whose spelling DuckDB has yet to give. */
type Pending = () => Expression;

/**
 * `isColumn` tells a column from a lambda's parameter. Types, unusual literals and syntax that has no kind of its own
 * are spelt by DuckDB's printer, all in one call.
 */
export async function convertExpressions(
  session: Session,
  parsed: readonly ParsedExpression[],
  isColumn: (name: string) => boolean,
): Promise<Expression[]> {
  const asked: ParsedExpression[] = [];
  let answers: string[] = [];
  const spell = (node: ParsedExpression): (() => string) => {
    const index = asked.push(node) - 1;
    return () => required(answers[index], 'a printed expression');
  };
  const columnName = (node: ParsedExpression): string | undefined =>
    node.class === 'COLUMN_REF' ? node.column_names.slice(0, 1).find(isColumn) : undefined;

  const branch = (
    fields: Pick<Expression, 'kind'> & Record<string, unknown>,
    children: readonly ParsedExpression[],
  ): Pending => {
    const operands = children.map(convert);
    return () => ({ ...fields, operands: operands.map((operand) => operand()) }) as Expression;
  };

  const template = (node: ParsedExpression): Pending => {
    const operands: Pending[] = [];
    // DuckDB's printer looks at some operands: a field's name, a lambda's parameters, the `[]` of an open slice.
    const matters = (part: ParsedExpression): boolean =>
      columnName(part) !== undefined || (functionOf(part) ?? 'list_value') !== 'list_value';
    const text = spell(
      mapOperands(node, (operand) =>
        contains(operand, matters)
          ? { ...columnRef(holeName(operands.push(convert(operand)) - 1)), alias: operand.alias }
          : operand,
      ),
    );
    const name = functionOf(node);
    return () => ({
      ...fillHoles(
        text(),
        operands.map((operand) => operand()),
      ),
      ...(name && { name }),
    });
  };

  const convert = (node: ParsedExpression): Pending => {
    const name = columnName(node);
    if (name !== undefined) return () => ({ kind: 'column', name });
    switch (node.class) {
      case 'CONSTANT': {
        const { type, value, is_null } = node.value;
        if (type.id === 'NULL' && is_null) return () => NULL;
        if (type.id === 'VARCHAR' && typeof value === 'string') return () => literal(value);
        if (type.id === 'INTEGER' && typeof value === 'number') return () => literal(value);
        const text = spell(node);
        return () => ({ kind: 'literal', sql: text() });
      }
      case 'CAST': {
        if (node.try_cast) break;
        const [text, operand] = [spell({ ...node, child: constant(0) }), convert(node.child)];
        return () => ({ kind: 'cast', operands: [operand()], type: text().slice('CAST(0 AS '.length, -1) });
      }
      case 'COLLATE':
        return branch({ kind: 'collate', collation: node.collation }, [node.child]);
      case 'BETWEEN':
        return branch({ kind: 'between' }, [node.input, node.lower, node.upper]);
      case 'COMPARISON':
        if (!COMPARISONS[node.type]) break;
        return branch({ kind: 'comparison', operator: COMPARISONS[node.type] }, [node.left, node.right]);
      case 'CONJUNCTION':
      case 'OPERATOR':
        if (!OPERATORS[node.type]) break;
        return branch({ kind: required(OPERATORS[node.type], node.type) }, node.children);
      case 'FUNCTION': {
        const { function_name: name, children, is_operator } = node;
        const isPlain = !node.distinct && !node.filter && node.order_bys.orders.length === 0;
        if (!isPlain || children.some((child) => child.alias) || (is_operator && children.length !== 2)) break;
        return branch({ kind: is_operator ? 'operator' : 'call', name }, children);
      }
    }
    return template(node);
  };

  const pending = parsed.map(convert);
  answers = await printExpressions(session, asked);
  return pending.map((finish) => finish());
}
