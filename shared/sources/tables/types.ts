import type { TableField, TableType } from '../../protocol/table.ts';
import { quoteName } from '../../sql/quote.ts';

export const TIMESTAMPTZ = 'TIMESTAMP WITH TIME ZONE';

export function sqlType(type: TableType): string {
  if (typeof type === 'string') return type;
  if (type.kind === 'list') return `${sqlType(type.element)}[]`;
  if (type.kind === 'map') return `MAP(${sqlType(type.key)}, ${sqlType(type.value)})`;
  return `STRUCT(${type.fields.map((field) => `${quoteName(field.name)} ${sqlType(field.type)}`).join(', ')})`;
}

/** Delta, Iceberg and Hive all write `decimal(9,2)`. */
export function decimalType(name: string): string | undefined {
  const [, precision, scale = '0'] = /^decimal\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)$/.exec(name) ?? [];
  return precision && `DECIMAL(${Number(precision)},${Number(scale)})`;
}

/** The fields of a struct. None for any other type. */
export function fieldsOf(type: TableType): readonly TableField[] {
  return typeof type !== 'string' && type.kind === 'struct' ? type.fields : [];
}

/** Bytes as text that DuckDB casts to a BLOB. */
export function blobText(bytes: Buffer): string {
  return bytes.toString('hex').replace(/../g, '\\x$&');
}

export function uuidText(bytes: Buffer): string {
  return bytes.toString('hex').replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}
