/** The conditions of a join that order a value of one side against a value of the other. */
import type { Expression } from '../../../sql/expression.ts';
import { cast, collate, readsOnly } from '../../../sql/expression.ts';
import type { Assignment, Join, Key } from '../../logical/relation.ts';
import { OTHER, type Side } from './join-sides.ts';

/** In every pair that matches, the key of the `lower` side is at most that of the other. */
export interface Inequality extends Readonly<Record<Side, Key>> {
  readonly lower: Side;
}

export function inequalitiesOf(join: Join): Inequality[] {
  return join.conditions.flatMap((condition) => {
    if ((condition.kind !== 'comparison' && condition.kind !== 'between') || !condition.orderedAs) return [];
    const { orderedAs } = condition;
    const ordered = (low: Expression, high: Expression): Inequality[] =>
      (['left', 'right'] as const).flatMap((lower) => {
        if (!readsOnly(low, join[lower].columns) || !readsOnly(high, join[OTHER[lower]].columns)) return [];
        const [left, right] = lower === 'left' ? [low, high] : [high, low];
        return { lower, left: { ...orderedAs, value: left }, right: { ...orderedAs, value: right } };
      });
    if (condition.kind === 'between') {
      const [value, min, max] = condition.operands;
      return [...ordered(min, value), ...ordered(value, max)];
    }
    const [a, b] = condition.operands;
    return condition.operator.startsWith('<') ? ordered(a, b) : ordered(b, a);
  });
}

/** The key as a column of the type in which it is compared, so that both sides' sort keys agree. */
export function keyColumn(name: string, { value, type, collation }: Key): Assignment {
  return { column: { name, type, collation }, value: collate(cast(value, type), collation) };
}
