import type { ComparisonOperator, Expression } from './expression.ts';
import { isConstant, partsOf } from './expression.ts';

/** `column <operator> value`, where the value is constant. */
export interface Bound {
  readonly column: string;
  readonly operator: '=' | '<' | '<=' | '>' | '>=';
  readonly value: Expression;
}

const MIRRORED: Partial<Record<ComparisonOperator, Bound['operator']>> = {
  '=': '=',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

/** What a comparison or a BETWEEN says of a column. Empty for any other condition, and for one under a collation. */
export function boundsOf(condition: Expression): Bound[] {
  if (partsOf(condition).some(({ kind }) => kind === 'collate')) return [];
  const bound = (subject: Expression, operator: Bound['operator'] | undefined, value: Expression): Bound[] =>
    subject.kind === 'column' && operator && isConstant(value) ? [{ column: subject.name, operator, value }] : [];
  if (condition.kind === 'between') {
    const [subject, min, max] = condition.operands;
    return [...bound(subject, '>=', min), ...bound(subject, '<=', max)];
  }
  if (condition.kind !== 'comparison') return [];
  const [left, right] = condition.operands;
  const mirrored = MIRRORED[condition.operator];
  return [...bound(left, mirrored && MIRRORED[mirrored], right), ...bound(right, mirrored, left)];
}
