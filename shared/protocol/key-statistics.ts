import type { Expression } from '../sql/expression.ts';
import { cast, literal } from '../sql/expression.ts';

/** What one side of a join holds of a key. Rows of the other side that lie outside it cannot match. */
export interface KeyStatistics {
  readonly min: KeyBound;
  readonly max: KeyBound;
  /** All of its distinct values as text, if they are few. */
  readonly values?: readonly string[];
}

interface KeyBound {
  readonly text: string;
  /** Its sort key in hex, by which bounds are compared without DuckDB. */
  readonly order: string;
}

export const MAX_KEY_VALUES = 400;

export function mergeKeyStatistics(
  all: readonly (Readonly<Record<string, KeyStatistics>> | undefined)[],
): Record<string, KeyStatistics> {
  const merged: Record<string, KeyStatistics> = {};
  for (const [key, own] of all.flatMap((keys) => Object.entries(keys ?? {}))) {
    const { min, max, values: earlier } = merged[key] ?? own;
    const values = earlier && own.values && [...new Set([...earlier, ...own.values])];
    merged[key] = {
      min: own.min.order < min.order ? own.min : min,
      max: own.max.order > max.order ? own.max : max,
      values: values && values.length <= MAX_KEY_VALUES ? values : undefined,
    };
  }
  return merged;
}

/** The condition on a key of this type, as far as the statistics tell it. */
export function keyConditions(key: Expression, type: string, { min, max, values }: KeyStatistics): Expression[] {
  // DuckDB's optimizer fails on a comparison of a date with an infinite timestamp.
  if (type !== 'VARCHAR' && [min, max].some(({ text }) => text.endsWith('infinity'))) return [];
  const typed = (text: string): Expression => cast(literal(text), type);
  const range: Expression = { kind: 'between', operands: [key, typed(min.text), typed(max.text)] };
  return values ? [range, { kind: 'in', operands: [key, ...values.map(typed)] }] : [range];
}
