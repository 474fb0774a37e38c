/**
 * Keys and values travel as one line of JSON each. A type that JSON lacks is written as a tagged array, such as
 * `["bigint", "12"]`, so real arrays are tagged too: `["array", 1, 2]`. Equal keys always have the same text.
 */
import { Misfit, show } from '../../execute/code/blame.ts';
import type { Column } from '../../sql/column.ts';

export const KEY: Column = { name: 'key', type: 'VARCHAR' };
export const PAIR_COLUMNS: readonly Column[] = [KEY, { name: 'value', type: 'VARCHAR' }];

const MAX_DEPTH = 200;

export function encodeKey(key: unknown): string {
  if (key === undefined) throw new Misfit('a key is undefined. Is a column misspelt? For "no key", use null.');
  return JSON.stringify(pack(key, true, 0));
}

export function encodeValue(value: unknown): string {
  if (value === undefined) throw new Misfit('a value is undefined. Is a column misspelt? For "no value", use null.');
  return JSON.stringify(pack(value, false, 0));
}

export function decode(text: string): unknown {
  return unpack(JSON.parse(text));
}

function pack(value: unknown, isKey: boolean, depth: number): unknown {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value;
  if (typeof value === 'number') {
    // As in a Map, 0 and -0 are one key, and so is every NaN.
    if (Object.is(value, -0)) return isKey ? 0 : ['number', '-0'];
    return Number.isFinite(value) ? value : ['number', String(value)];
  }
  if (typeof value === 'bigint') return ['bigint', String(value)];
  if (value === undefined) return ['undefined'];
  if (depth > MAX_DEPTH) throw new Misfit('a key or value contains itself, or is nested too deeply.');

  const inner = (item: unknown): unknown => pack(item, isKey, depth + 1);
  if (Array.isArray(value)) return ['array', ...Array.from(value, inner)];
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) {
    const fields = Object.entries(value);
    if (isKey) fields.sort(([a], [b]) => (a < b ? -1 : 1));
    return Object.fromEntries(fields.map(([name, field]) => [name, inner(field)]));
  }
  if (value instanceof Date) return ['date', String(value.getTime())];
  if (value instanceof Uint8Array) return ['bytes', Buffer.from(value).toString('base64')];
  if (!isKey && prototype === Set.prototype) return ['set', ...Array.from(value as Set<unknown>, inner)];
  if (!isKey && prototype === Map.prototype) return ['map', ...Array.from(value as Map<unknown, unknown>, inner)];
  const allowed = `strings, numbers, bigints, booleans, null, Dates, Uint8Arrays, ${isKey ? '' : 'Sets, Maps, '}arrays and plain objects`;
  throw new Misfit(`${show(value)} cannot be part of a ${isKey ? 'key' : 'value'}. Use ${allowed}.`);
}

function unpack(packed: unknown): unknown {
  if (typeof packed !== 'object' || packed === null) return packed;
  if (!Array.isArray(packed))
    return Object.fromEntries(Object.entries(packed).map(([name, field]) => [name, unpack(field)]));
  const items = packed.slice(1).map(unpack);
  switch (packed[0]) {
    case 'array':
      return items;
    case 'number':
      return Number(items[0]);
    case 'bigint':
      return BigInt(packed[1]);
    case 'date':
      return new Date(Number(items[0]));
    case 'bytes':
      return Uint8Array.from(Buffer.from(packed[1], 'base64'));
    case 'set':
      return new Set(items);
    case 'map':
      return new Map(items as [unknown, unknown][]);
    default:
      return undefined;
  }
}
