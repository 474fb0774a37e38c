/** What a rule may do with a condition without changing an answer, or raising an error that DuckDB would not. */

import type { Column } from '../../sql/column.ts';
import type { Expression } from '../../sql/expression.ts';
import { isConstant } from '../../sql/expression.ts';
import { isNumber } from '../../sql/types.ts';

/**
 * Whether a condition can be tried on rows that the query itself would never have shown it. That holds for tests of a
 * column against constants, unless the column's text would have to be converted.
 */
export function cannotFail(condition: Expression, columns: readonly Column[]): boolean {
  if (!('operands' in condition)) return false;
  if (['and', 'or', 'not'].includes(condition.kind))
    return condition.operands.every((part) => cannotFail(part, columns));
  const isLike = condition.kind === 'operator' && ['~~', '!~~'].includes(condition.name);
  if (!isLike && !['comparison', 'between', 'in', 'isNull', 'isNotNull'].includes(condition.kind)) return false;
  const [subject, ...others] = condition.operands.filter((operand) => !isConstant(operand));
  const type =
    subject?.kind === 'column' && others.length === 0 && columns.find(({ name }) => name === subject.name)?.type;
  if (!type) return false;
  const constants = condition.operands.filter(isConstant);
  if (type === 'VARCHAR')
    return constants.every((constant) => constant.kind === 'literal' && constant.text !== undefined);
  return isNumber(type) || /^(DATE|TIMESTAMP|TIMESTAMP WITH TIME ZONE|BOOLEAN)$/.test(type);
}

const ARITHMETIC = ['+', '-', '*', '/', '//', '%'];

/** Whether the condition is never true when all of these columns are NULL. */
export function rejectsNulls(condition: Expression, columns: readonly Column[]): boolean {
  const isNull = (value: Expression): boolean => {
    if (value.kind === 'column') return columns.some(({ name }) => name === value.name);
    const isStrict = value.kind === 'cast' || (value.kind === 'operator' && ARITHMETIC.includes(value.name));
    return isStrict && value.operands.some(isNull);
  };
  switch (condition.kind) {
    case 'and':
      return condition.operands.some((part) => rejectsNulls(part, columns));
    case 'or':
      return condition.operands.every((part) => rejectsNulls(part, columns));
    case 'comparison':
      return !condition.operator.startsWith('IS') && condition.operands.some(isNull);
    case 'between':
    case 'in':
    case 'isNotNull':
      return isNull(condition.operands[0]);
    default:
      return false;
  }
}
