import type { Field, Shape } from '../../protocol/shape.ts';
import { foldCase } from '../../sql/names.ts';
import { headerKey, uniqueNames } from './names.ts';

/** An object with more keys than this is a map, as it is to DuckDB. */
export const MAX_STRUCT_FIELDS = 200;

/** The fields that are one column. */
export interface Member {
  readonly name: string;
  readonly keys: readonly string[];
  readonly shape: Shape;
}

export const UNKNOWN: Shape = { kind: 'unknown' };
export const TEXT: Shape = { kind: 'value', seen: 1, hits: {}, quoted: true };

export function mergeShapes(a: Shape, b: Shape): Shape {
  if (a.kind === 'unknown') return b;
  if (b.kind === 'unknown') return a;
  // Only DuckDB can unite two types, so a task reports the union, and the newest report stands.
  if (b.kind === 'typed') return b;
  if (a.kind === 'value' && b.kind === 'value') {
    const hits = { ...a.hits };
    for (const [candidate, count] of Object.entries(b.hits)) hits[candidate] = (hits[candidate] ?? 0) + count;
    return {
      kind: 'value',
      seen: a.seen + b.seen,
      hits,
      quoted: a.quoted || b.quoted,
      currencies: [...new Set((a.currencies ?? '') + (b.currencies ?? ''))].sort().join('') || undefined,
      example: a.example ?? b.example,
    };
  }
  if (a.kind === 'list' && b.kind === 'list') return { kind: 'list', item: mergeShapes(a.item, b.item) };
  if (a.kind === 'struct' && b.kind === 'struct') {
    const merged: Shape = { kind: 'struct', fields: mergeFields(a.fields, b.fields) };
    return merged.fields.length > MAX_STRUCT_FIELDS ? { kind: 'map', item: itemOf(merged) } : merged;
  }
  if ((a.kind === 'map' || a.kind === 'struct') && (b.kind === 'map' || b.kind === 'struct')) {
    return { kind: 'map', item: mergeShapes(itemOf(a), itemOf(b)) };
  }
  return TEXT;
}

export function mergeFields(a: readonly Field[], b: readonly Field[]): Field[] {
  const fields = new Map(a.map((field) => [field.key, field]));
  for (const field of b) {
    const known = fields.get(field.key);
    const merged = known && {
      key: field.key,
      shape: mergeShapes(known.shape, field.shape),
      caseSensitive: known.caseSensitive || field.caseSensitive,
    };
    fields.set(field.key, merged ?? field);
  }
  return [...fields.values()];
}

export function membersOf(fields: readonly Field[]): Member[] {
  const members = new Map<string, Member>();
  for (const { key, shape, caseSensitive } of fields) {
    // A format that stores its schema stores exact names.
    const [name, folded] = shape.kind === 'typed' ? [key, foldCase(key)] : [key.trim(), headerKey(key)];
    const identity = caseSensitive ? `=${key}` : `~${folded}`;
    const known = members.get(identity) ?? { name: name || `C${members.size}`, keys: [], shape: UNKNOWN };
    members.set(identity, { name: known.name, keys: [...known.keys, key], shape: mergeShapes(known.shape, shape) });
  }
  const names = uniqueNames(
    [...members.values()].map(({ name }) => name),
    foldCase,
  );
  return [...members.values()].map((member, index) => ({ ...member, name: names[index] ?? member.name }));
}

function itemOf(shape: Shape & { kind: 'map' | 'struct' }): Shape {
  return shape.kind === 'map' ? shape.item : shape.fields.map((field) => field.shape).reduce(mergeShapes, UNKNOWN);
}
