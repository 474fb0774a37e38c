/** Whole numbers, dates and timestamps as plain numbers in the same order, so that ranges can be cut without DuckDB. */

import type { Expression } from './expression.ts';
import { apply, cast, literal, sql } from './expression.ts';
import { isInteger } from './types.ts';

/** Types of one family have the same number for values that are equal. Undefined for a type that has no such numbers. */
export function ordinalFamily(type: string): string | undefined {
  if (isInteger(type)) return 'integer';
  return type === 'DATE' || type === 'TIMESTAMP' ? type : undefined;
}

/** A DOUBLE, which is NULL for a value that it would not hold exactly, such as `infinity`. */
export function toOrdinal(value: Expression, type: string): Expression {
  const whole = isInteger(type)
    ? value
    : sql`CASE WHEN isfinite(${value}) THEN ${type === 'DATE' ? sql`${value} - DATE '1970-01-01'` : apply('epoch_us', value)} END`;
  const number = cast(whole, 'DOUBLE');
  return sql`CASE WHEN abs(${number}) < ${literal(Number.MAX_SAFE_INTEGER)} THEN ${number} END`;
}

export function fromOrdinal(number: number, type: string): Expression {
  if (type === 'DATE') return sql`(DATE '1970-01-01' + ${literal(number)})`;
  return type === 'TIMESTAMP' ? apply('make_timestamp', cast(literal(number), 'BIGINT')) : literal(number);
}
