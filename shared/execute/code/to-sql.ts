/** What a job's code gives back, as values of the types that it declared. Nothing is rounded or coerced. */
import * as duckdb from '@duckdb/node-api';
import { required } from '../../errors.ts';
import { Misfit, show } from './blame.ts';

export interface Target {
  readonly type: duckdb.DuckDBType;
  /** Throws `Misfit`. */
  readonly convert: (value: unknown) => duckdb.DuckDBValue;
}

/** `convert` gives undefined for a value that does not fit. */
type Rule = readonly [duckdb.DuckDBType, wants: string, convert: (value: unknown) => duckdb.DuckDBValue | undefined];

const MICROS_IN_A_DAY = 86_400_000_000n;
const MOMENT = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(?:\.(\d{1,6})0*)?(Z|[+-]\d\d(?::\d\d)?)?)?$/;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

const RULES: Readonly<Record<string, Rule>> = {
  BOOLEAN: [duckdb.BOOLEAN, 'true or false', (value) => (typeof value === 'boolean' ? value : undefined)],
  INTEGER: [duckdb.INTEGER, 'a whole number of 32 bits', (value) => given(integer(value, 32), Number)],
  BIGINT: [duckdb.BIGINT, 'a whole number below 2^53, or a bigint of 64 bits', (value) => integer(value, 64)],
  HUGEINT: [duckdb.HUGEINT, 'a whole number below 2^53, or a bigint of 128 bits', (value) => integer(value, 128)],
  DOUBLE: [duckdb.DOUBLE, 'a number', (value) => (typeof value === 'number' ? value : undefined)],
  VARCHAR: [
    duckdb.VARCHAR,
    'a string of whole characters',
    (value) => (typeof value === 'string' && !/\p{Surrogate}/u.test(value) ? value : undefined),
  ],
  BLOB: [
    duckdb.BLOB,
    'a Uint8Array',
    (value) => (value instanceof Uint8Array ? duckdb.blobValue(Uint8Array.from(value)) : undefined),
  ],
  UUID: [
    duckdb.UUID,
    'a UUID as text',
    (value) =>
      typeof value === 'string' && UUID.test(value)
        ? duckdb.DuckDBUUIDValue.fromUint128(BigInt(`0x${value.replaceAll('-', '')}`))
        : undefined,
  ],
  DATE: [
    duckdb.DATE,
    "text such as '2024-03-01', or a Date at midnight UTC",
    (value) =>
      given(micros(value), (time) =>
        time % MICROS_IN_A_DAY === 0n ? duckdb.dateValue(Number(time / MICROS_IN_A_DAY)) : undefined,
      ),
  ],
  TIME: [
    duckdb.TIME,
    "text such as '13:05:00'",
    (value) =>
      typeof value === 'string' && /^[\d:.]+$/.test(value)
        ? given(micros(`1970-01-01T${value}`), duckdb.timeValue)
        : undefined,
  ],
  TIMESTAMP: [
    duckdb.TIMESTAMP,
    "a Date, or text such as '2024-03-01T13:05:00'",
    (value) => given(micros(value), duckdb.timestampValue),
  ],
  TIMESTAMPTZ: [
    duckdb.TIMESTAMPTZ,
    "a Date, or text such as '2024-03-01T13:05:00Z'",
    (value) => given(micros(value), duckdb.timestampTZValue),
  ],
};

/** `declared` has passed `isSqlType`. */
export function targetOf(declared: string): Target {
  const [type, wants, convert] = ruleFor(declared);
  return {
    type,
    convert(value) {
      const converted = value === null || value === undefined ? null : convert(value);
      if (converted === undefined) throw new Misfit(`${show(value)} does not fit ${declared}, which takes ${wants}.`);
      return converted;
    },
  };
}

function ruleFor(declared: string): Rule {
  if (declared.endsWith('[]')) {
    const { type, convert } = targetOf(declared.slice(0, -2));
    const list: Rule[2] = (value) => (Array.isArray(value) ? duckdb.listValue(Array.from(value, convert)) : undefined);
    return [duckdb.LIST(type), 'an array', list];
  }
  const [width, scale] = declared.match(/\d+/g)?.map(Number) ?? [];
  if (width === undefined || scale === undefined) return required(RULES[declared], `the type ${declared}`);
  const wants = `a number or text with up to ${width - scale} digits before the point and ${scale} after it`;
  return [duckdb.DECIMAL(width, scale), wants, (value) => decimal(value, width, scale)];
}

function given<In, Out>(value: In | undefined, convert: (value: In) => Out): Out | undefined {
  return value === undefined ? undefined : convert(value);
}

function integer(value: unknown, bits: number): bigint | undefined {
  if (typeof value !== 'bigint' && !Number.isSafeInteger(value)) return undefined;
  const whole = BigInt(value as number | bigint);
  return BigInt.asIntN(bits, whole) === whole ? whole : undefined;
}

function decimal(value: unknown, width: number, scale: number): duckdb.DuckDBValue | undefined {
  const parts = typeof value !== 'object' && /^(-?\d+)(?:\.(\d+))?(?:e([+-]?\d{1,3}))?$/.exec(String(value));
  if (!parts) return undefined;
  const [, whole, fraction = '', exponent = 0] = parts;
  const shift = scale - fraction.length + Number(exponent);
  const [digits, power] = [BigInt(whole + fraction), 10n ** BigInt(Math.abs(shift))];
  const scaled = shift < 0 ? digits / power : digits * power;
  const fits = (shift >= 0 || digits % power === 0n) && String(scaled).replace('-', '').length <= width;
  return fits ? duckdb.decimalValue(scaled, width, scale) : undefined;
}

/** Since 1970. Text without an offset is UTC, whatever the machine's zone. */
function micros(value: unknown): bigint | undefined {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : BigInt(value.getTime()) * 1000n;
  const parts = typeof value === 'string' && MOMENT.exec(value);
  if (!parts) return undefined;
  const [, day = '', time = '00:00', seconds = ':00', fraction = '', zone = 'Z'] = parts;
  const millis = Date.parse(`${day}T${time}${seconds}${zone.length === 3 ? `${zone}:00` : zone}`);
  // JavaScript would take 30 February for a day in March.
  if (Number.isNaN(millis) || !new Date(day).toISOString().startsWith(day)) return undefined;
  return BigInt(millis) * 1000n + BigInt(fraction.padEnd(6, '0'));
}
