/** What the two ways of handing rows to DuckDB, as CSV and as Parquet, must agree on. */
import type { Layout, Reader } from '../../../protocol/reader.ts';
import { isAmong } from '../../schema/convert.ts';
import { headerKey } from '../../schema/names.ts';

export const BACKSLASH = 0x5c;
export const CAPITAL_N = 0x4e;

/** Which fields are NULL as they stand. */
export interface Nulls {
  readonly empty: boolean;
  /** `\N`. It is always NULL where an empty field is not. */
  readonly marker: boolean;
}

export function nullsOf({ format, layout, options }: Reader): Nulls {
  // Hive tells an empty string from NULL.
  if (layout?.standard === 'hive') return { empty: false, marker: true };
  return { empty: true, marker: !options.null && format !== 'text' };
}

/** SQL for a column's raw text, from a field that is NULL as `nullsOf` says. */
export function rawText({ format, options }: Reader, field: string): string {
  const text = format === 'text' ? `coalesce(${field}, '')` : field;
  return options.null ? `CASE WHEN NOT ${isAmong(text, options.null)} THEN ${text} END` : text;
}

/** For each column, the file's field that holds it, or -1. */
export function fieldsOf({ names }: Layout, columns: readonly string[]): number[] {
  const fields = new Map(names.map((name, field) => [headerKey(name), field]));
  return columns.map((name) => fields.get(headerKey(name)) ?? -1);
}
