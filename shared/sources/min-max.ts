/** Pruning by statistics: what the least and greatest values of some rows rule out. */

import type { Bound } from '../sql/bounds.ts';
import { boundsOf } from '../sql/bounds.ts';
import type { Expression } from '../sql/expression.ts';
import { compare } from '../sql/expression.ts';
import { print } from '../sql/print.ts';
import { isNumber } from '../sql/types.ts';

const INSTANTS = ['DATE', 'TIMESTAMP', 'TIMESTAMP WITH TIME ZONE'];
/** A longer IN list costs more to test than it is likely to save. */
const MAX_LISTED_VALUES = 64;

/** SQL for a column's statistics. `min` and `max` are text, or NULL where they are unknown. */
export interface MinMax {
  readonly type: string;
  readonly min: string;
  readonly max: string;
  readonly allNull: string;
}

/** SQL that is true if none of the rows can meet the condition. Undefined if statistics cannot tell. */
export function ruledOut(
  condition: Expression,
  statisticsOf: (column: string) => MinMax | undefined,
): string | undefined {
  const each = (parts: readonly Expression[]): (string | undefined)[] =>
    parts.map((part) => ruledOut(part, statisticsOf));
  const all = (tests: readonly (string | undefined)[]): string | undefined =>
    tests.every(Boolean) ? `(${tests.join(' AND ')})` : undefined;
  const any = (tests: readonly (string | undefined)[]): string | undefined =>
    tests.some(Boolean) ? `(${tests.filter(Boolean).join(' OR ')})` : undefined;

  if (condition.kind === 'and') return any(each(condition.operands));
  if (condition.kind === 'or') return all(each(condition.operands));
  if (condition.kind === 'in') {
    const [subject, ...list] = condition.operands;
    return list.length > MAX_LISTED_VALUES ? undefined : all(each(list.map((value) => compare(subject, '=', value))));
  }
  return any(
    boundsOf(condition).map((bound) => {
      const statistics = statisticsOf(bound.column);
      return statistics && outside(bound, statistics);
    }),
  );
}

function outside({ operator, value: constant }: Bound, { type, min, max, allNull }: MinMax): string | undefined {
  if (!(type === 'VARCHAR' || (isNumber(type) && type !== 'FLOAT') || INSTANTS.includes(type))) return undefined;
  // NaN is above every number, and writers leave it out of the statistics.
  if (type === 'DOUBLE' && operator.startsWith('>')) return undefined;
  const value = `(${print(constant)})`;
  const typed = (text: string): string =>
    type === 'DOUBLE' ? `nullif(TRY_CAST(${text} AS DOUBLE), 'NaN')` : `TRY_CAST(${text} AS ${type})`;
  const test = {
    '=': `${typed(min)} > ${value} OR ${typed(max)} < ${value}`,
    '<': `${typed(min)} >= ${value}`,
    '<=': `${typed(min)} > ${value}`,
    '>': `${typed(max)} <= ${value}`,
    '>=': `${typed(max)} < ${value}`,
  }[operator];
  // Text is in the statistics' order only when it is compared as plain text.
  const comparable =
    type === 'VARCHAR'
      ? `typeof(${value}) = 'VARCHAR'`
      : type === 'DOUBLE'
        ? `NOT isnan(CAST(${value} AS DOUBLE))`
        : 'true';
  return `(${allNull} OR CASE WHEN ${comparable} THEN ${test} END)`;
}
