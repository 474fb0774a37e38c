/** The one place where names and values become SQL text. */

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function quoteText(text: string): string {
  // DuckDB's parser stops at a NUL, even inside quotes.
  const parts = text.split('\0').map((part) => `'${part.replaceAll("'", "''")}'`);
  return parts.length === 1 ? parts.join('') : `(${parts.join(' || chr(0) || ')})`;
}

export function quoteNames(names: readonly string[]): string {
  return names.map(quoteName).join(', ');
}

export function quoteList(texts: readonly string[]): string {
  return `[${texts.map(quoteText).join(', ')}]`;
}

export type Json = string | number | boolean | null | readonly Json[] | { readonly [key: string]: Json };

/** A value with the type that DuckDB gives it as a bound parameter. */
export function quoteValue(value: Json | undefined): string {
  if (value === null || value === undefined) return 'NULL';
  if (typeof value === 'string') return quoteText(value);
  if (typeof value === 'boolean') return String(value);
  if (typeof value === 'number') {
    const integer = Math.abs(value) < 2 ** 31 ? 'INTEGER' : 'BIGINT';
    return `CAST('${value}' AS ${Number.isSafeInteger(value) ? integer : 'DOUBLE'})`;
  }
  if (Array.isArray(value)) return `[${value.map(quoteValue).join(', ')}]`;
  const fields = Object.entries(value).map(([key, field]) => `${quoteName(key)} := ${quoteValue(field)}`);
  return `struct_pack(${fields.join(', ')})`;
}
