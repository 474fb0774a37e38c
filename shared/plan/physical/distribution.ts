/** Where a relation's rows lie, and what that allows without moving them. */

import type { Column } from '../../sql/column.ts';
import type { Expression } from '../../sql/expression.ts';
import { cast, literal, NULL, readsOnly, ref, sameExpression, sql } from '../../sql/expression.ts';
import type { Assignment, Key } from '../logical/relation.ts';
import { collated } from '../logical/sort-keys.ts';

export interface HashKey extends Omit<Key, 'value'> {
  /** Expressions that are equal in every row, as both keys are after an inner join. */
  readonly forms: readonly Expression[];
}

export type Distribution =
  | { readonly kind: 'anywhere' }
  /** Rows with equal keys are in one task. */
  | { readonly kind: 'hashed'; readonly keys: readonly HashKey[] }
  /** `byChance`: only because the input is small. With more data it would be spread out. */
  | { readonly kind: 'single'; readonly byChance: boolean };

export const ANYWHERE: Distribution = { kind: 'anywhere' };
export const SINGLE: Distribution = { kind: 'single', byChance: false };

/** The distribution of the fragments side by side in one task, if each is in one task. */
export function allSingle(fragments: readonly { readonly distribution: Distribution }[]): Distribution | undefined {
  const singles = fragments.flatMap(({ distribution }) => (distribution.kind === 'single' ? [distribution] : []));
  if (singles.length < fragments.length) return undefined;
  return { kind: 'single', byChance: singles.some((one) => one.byChance) };
}

export function hashKeyOf({ value, type, collation }: Key): HashKey {
  // Equal integers of different widths hash apart, so all are widened.
  const widened = /^(U?(TINYINT|SMALLINT|INTEGER))$/.test(type) ? 'BIGINT' : type;
  return { forms: [value], type: widened, collation };
}

export function sameHashing(a: HashKey, b: HashKey): boolean {
  return (
    a.type === b.type &&
    a.collation === b.collation &&
    a.forms.some((form) => b.forms.some((other) => sameExpression(form, other)))
  );
}

/** Whether rows that agree on all of `keys` are already in one task. */
export function groupsTogether(distribution: Distribution, keys: readonly Key[]): boolean {
  if (distribution.kind !== 'hashed') return distribution.kind === 'single';
  return distribution.keys.every(({ forms }) =>
    forms.some((form) => keys.some((key) => sameExpression(key.value, form))),
  );
}

/** The distribution as it can be told from these columns, some of which may be newly assigned. */
export function seenThrough(
  distribution: Distribution,
  columns: readonly Column[],
  assignments: readonly Assignment[] = [],
): Distribution {
  if (distribution.kind !== 'hashed') return distribution;
  const keys = distribution.keys.map((key) => {
    const copies = assignments.filter(({ value }) => key.forms.some((form) => sameExpression(form, value)));
    const forms = [...key.forms, ...copies.map(({ column }) => ref(column))];
    return { ...key, forms: forms.filter((form) => readsOnly(form, columns)) };
  });
  return keys.every((key) => key.forms.length > 0) ? { kind: 'hashed', keys } : ANYWHERE;
}

export function hashBucket(keys: readonly HashKey[], buckets: number): Expression {
  const values = keys.map(({ forms: [form = NULL], type, collation }) =>
    // A type with parts is only ever a key beside its like, and some cannot be spelt in a cast.
    collated(/^(STRUCT|MAP|UNION|"NULL")/.test(type) ? form : cast(form, type), collation),
  );
  // DuckDB's own hash tables use the low and the highest bits, which must still vary within a bucket.
  return sql`(hash(${values}) >> 24) % ${literal(buckets)}`;
}
