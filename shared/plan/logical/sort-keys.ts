import type { Order } from '../../sql/ast.ts';
import type { Expression } from '../../sql/expression.ts';
import { apply, literal, raw, ref, sql } from '../../sql/expression.ts';
import type { SortKey } from './calls.ts';

export function directionOf({ type, null_order }: Order): SortKey['direction'] {
  return `${type === 'DESCENDING' ? 'DESC' : 'ASC'} NULLS ${/FIRST/.test(null_order) ? 'FIRST' : 'LAST'}`;
}

export function reversed({ column, direction }: SortKey): SortKey {
  const nulls = direction.endsWith('FIRST') ? 'LAST' : 'FIRST';
  return { column, direction: `${direction.startsWith('ASC') ? 'DESC' : 'ASC'} NULLS ${nulls}` };
}

/** With a space before it, or empty for no keys. */
export function orderBy(keys: readonly SortKey[]): Expression {
  const terms = keys.map(({ column, direction }) => sql(['', ` ${direction}`], ref(column)));
  return terms.length === 0 ? raw('') : sql` ORDER BY ${terms}`;
}

/** A BLOB that sorts as the keys do, or as `values` would in their place. */
export function sortKeyOf(keys: readonly SortKey[], values: readonly Expression[] = []): Expression {
  const terms = keys.flatMap(({ column, direction }, index) => {
    const value = values[index] ?? ref(column);
    const normal = column.type === 'INTERVAL' ? apply('normalized_interval', value) : value;
    return [collated(normal, column.collation), literal(direction)];
  });
  // A last term of text makes the key a BLOB: a short one would be packed into an integer.
  return apply('create_sort_key', ...terms, literal(''), literal('ASC NULLS LAST'));
}

const COLLATION_FUNCTIONS: Readonly<Record<string, string>> = {
  nocase: 'lower',
  noaccent: 'strip_accents',
  nfc: 'nfc_normalize',
};

/** The value that DuckDB compares in place of collated text. */
export function collated(value: Expression, collation: string | undefined): Expression {
  const parts = collation?.toLowerCase().split('.') ?? [];
  // DuckDB applies the simple collations first, the last named innermost, and then a language's.
  const simple = parts.flatMap((part) => COLLATION_FUNCTIONS[part] ?? []).reverse();
  const language = parts.filter((part) => !(part in COLLATION_FUNCTIONS) && !['binary', 'c', 'posix'].includes(part));
  return [...simple, ...language.map((part) => `icu_collate_${part}`)].reduce(
    (inner, name) => apply(name, inner),
    value,
  );
}
