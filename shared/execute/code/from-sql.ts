/** DuckDB's values as a job's code is given them. Nothing is rounded: what does not fit is an error. */
import {
  DuckDBArrayValue,
  DuckDBBlobValue,
  type DuckDBDateValue,
  DuckDBDecimalValue,
  DuckDBListValue,
  type DuckDBMapValue,
  type DuckDBStructValue,
  DuckDBTimestampValue,
  type DuckDBType,
  DuckDBTypeId,
  type DuckDBUnionValue,
  type DuckDBValue,
} from '@duckdb/node-api';
import { Misfit } from './blame.ts';

export function fromSql(value: DuckDBValue, type: DuckDBType): unknown {
  if (typeof value === 'bigint')
    return type.typeId === DuckDBTypeId.BIGINT || type.typeId === DuckDBTypeId.UBIGINT ? exactInteger(value) : value;
  if (value === null || typeof value !== 'object') return value;
  if (value instanceof DuckDBDecimalValue) return exactDecimal(value);
  if (value instanceof DuckDBBlobValue) return Uint8Array.from(value.bytes);
  if ((value instanceof DuckDBListValue || value instanceof DuckDBArrayValue) && 'valueType' in type)
    return value.items.map((item) => fromSql(item, type.valueType));

  switch (type.typeId) {
    case DuckDBTypeId.STRUCT: {
      const fields = Object.entries((value as DuckDBStructValue).entries);
      return Object.fromEntries(fields.map(([name, field]) => [name, fromSql(field, type.typeForEntry(name))]));
    }
    case DuckDBTypeId.MAP: {
      const { entries } = value as DuckDBMapValue;
      return new Map(entries.map((entry) => [fromSql(entry.key, type.keyType), fromSql(entry.value, type.valueType)]));
    }
    case DuckDBTypeId.UNION: {
      const member = value as DuckDBUnionValue;
      return fromSql(member.value, type.memberTypeForTag(member.tag));
    }
    case DuckDBTypeId.TIMESTAMP_TZ:
      // Its own text would be in the machine's time zone.
      return isoTimestamp(String(new DuckDBTimestampValue((value as DuckDBTimestampValue).micros)), 'Z');
    case DuckDBTypeId.TIMESTAMP:
    case DuckDBTypeId.TIMESTAMP_S:
    case DuckDBTypeId.TIMESTAMP_MS:
    case DuckDBTypeId.TIMESTAMP_NS:
      return isoTimestamp(String(value), '');
    case DuckDBTypeId.DATE: {
      const date = value as DuckDBDateValue;
      return date.isFinite ? String(date) : `${date.days < 0 ? '-' : ''}infinity`;
    }
    default:
      return String(value);
  }
}

function isoTimestamp(text: string, zone: string): string {
  return text.endsWith('infinity') ? text : text.replace(/ (?=\d)/, 'T') + zone;
}

function exactInteger(value: bigint): number {
  const number = Number(value);
  if (Number.isSafeInteger(number)) return number;
  throw new Misfit(`${value} is too large for a JavaScript number. Declare it as HUGEINT to get a bigint.`);
}

function exactDecimal(value: DuckDBDecimalValue): number {
  const text = String(value);
  const digits = (decimal: string): string => decimal.replace(/e.*|[-.]/g, '').replace(/^0+|0+$/g, '');
  if (digits(String(Number(text))) === digits(text)) return Number(text);
  throw new Misfit(
    `${text} has too many digits for a JavaScript number. Declare it as VARCHAR to keep them, or as DOUBLE to round.`,
  );
}
