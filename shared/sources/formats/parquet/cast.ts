/** Files of one input may store a column in different types. No value may change on its way to the common one. */
import type { Session } from '../../../sql/session.ts';
import { failOnMismatch } from '../../schema/convert.ts';

const INTEGER_DIGITS: Readonly<Record<string, number>> = {
  TINYINT: 3,
  UTINYINT: 3,
  SMALLINT: 5,
  USMALLINT: 5,
  INTEGER: 10,
  UINTEGER: 10,
  BIGINT: 19,
  UBIGINT: 20,
};
const MAX_DIGITS = 38;

/** The type that DuckDB's `union_by_name` gives, except where that would round values which another type keeps. */
export async function commonType(session: Session, a: string, b: string): Promise<string> {
  // Hive and Impala store text without marking it as such.
  if ([a, b].includes('BLOB') && [a, b].includes('VARCHAR')) return 'VARCHAR';
  const select = (type: string): string => `SELECT CAST(NULL AS ${type}) AS value`;
  const [column] = await session.describe(`${select(a)} UNION ALL BY NAME ${select(b)}`).catch(() => []);
  const type = column?.type ?? 'VARCHAR';
  // FLOAT would round every integer past 2^24.
  if (type === 'FLOAT') return 'DOUBLE';
  // Short of digits, DuckDB gives up decimal places. Real values need those far more often than 38 whole digits.
  const scale = Math.max(digitsOf(a)?.scale ?? 0, digitsOf(b)?.scale ?? 0);
  return scale > (digitsOf(type)?.scale ?? scale) ? `DECIMAL(${MAX_DIGITS},${scale})` : type;
}

/** SQL for a value in another type. It fails the query on a value that would not come back the same. */
export function exactCast(value: string, from: string, to: string): string {
  if (from === to) return value;
  if (from === 'VARCHAR' && to === 'BLOB') return `encode(${value})`;
  const checked = (cast: string, isExact: string): string =>
    `CASE WHEN ${value} IS NULL OR ${isExact} THEN ${cast} ELSE ${refuseValue(value)} END`;
  if (from === 'BLOB' && to === 'VARCHAR') return checked(`decode(${value})`, `TRY(decode(${value})) IS NOT NULL`);
  if (isWidening(from, to)) return `CAST(${value} AS ${to})`;
  // TRY_CAST would still fail between timestamps of different units.
  const cast = `TRY(CAST(${value} AS ${to}))`;
  const comesBack = (through: string): string => `TRY(CAST(${through} AS ${from})) = ${value}`;
  if (to !== 'DOUBLE' || !from.startsWith('DECIMAL')) return checked(cast, comesBack(cast));
  // No double is exactly 0.1, but one prints as that.
  const double = `CAST(CAST(${value} AS VARCHAR) AS DOUBLE)`;
  return checked(double, `${comesBack(`CAST(${double} AS VARCHAR)`)} OR ${comesBack(double)}`);
}

export function refuseValue(value: string): string {
  return failOnMismatch(`CAST(${value} AS VARCHAR)`);
}

/** Whether every value is sure to survive, which spares the check. */
function isWidening(from: string, to: string): boolean {
  const [narrow, wide] = [digitsOf(from), digitsOf(to)];
  if (to === 'VARCHAR' || from === '"NULL"') return true;
  if (to === 'DOUBLE') return from === 'FLOAT' || (narrow !== undefined && narrow.whole + narrow.scale <= 15);
  if (narrow && wide) return !to.startsWith('U') && narrow.whole < wide.whole && narrow.scale <= wide.scale;
  return (from === 'TIMESTAMP' && to === 'TIMESTAMP WITH TIME ZONE') || (from === 'VARIANT' && to === 'JSON');
}

function digitsOf(type: string): { readonly whole: number; readonly scale: number } | undefined {
  const [, precision = INTEGER_DIGITS[type], scale = 0] = /^DECIMAL\((\d+),(\d+)\)$/.exec(type) ?? [];
  return precision === undefined ? undefined : { whole: Number(precision) - Number(scale), scale: Number(scale) };
}
