/**
 * A file that a query names becomes an ordinary input, so DuckDB never opens a path itself:
 *
 *   FROM 'sales/*.csv'                     the input `sales/*.csv`
 *   FROM read_csv('a.csv', delim = ';')    the input `a.csv (format=csv, delimiter=;)`, with those reader options
 *
 * The name follows from the syntax tree alone. So a client can give that input other URIs, such as absolute or
 * uploaded ones, and leave the query as the user wrote it.
 */
import { UsageError } from '../../errors.ts';
import type { BaseTable, ParsedExpression, TableFunction, TableRef } from '../../sql/ast.ts';
import { foldCase } from '../../sql/names.ts';
import { literalOf, type Params } from './literal.ts';
import { type Format, type Options, translateOptions } from './options.ts';

export interface FileRead {
  /** Of the input. */
  readonly name: string;
  /** As written. */
  readonly paths: readonly string[];
  readonly options: Options;
  /** What DuckDB calls the table when the query gives it no alias. */
  readonly alias: string;
}

export const FILE_FUNCTIONS: ReadonlyMap<string, Format> = new Map([
  ['read_csv', 'csv'],
  ['read_csv_auto', 'csv'],
  ['read_json', 'json'],
  ['read_json_auto', 'json'],
  ['read_ndjson', 'json'],
  ['read_ndjson_auto', 'json'],
  ['read_parquet', 'parquet'],
  ['parquet_scan', 'parquet'],
]);

export function fileReadOf(table: TableRef, params: Params = {}): FileRead | undefined {
  if (table.type === 'BASE_TABLE') return ofPath(table);
  return table.type === 'TABLE_FUNCTION' ? ofCall(table, params) : undefined;
}

export function qualifiedName({ catalog_name, schema_name, table_name }: BaseTable): string {
  return [catalog_name, schema_name, table_name].filter(Boolean).join('.');
}

/** The parser gives `'a.csv'` as one name and a bare `a.csv` as two, and DuckDB reads a file for both. */
function ofPath(table: BaseTable): FileRead | undefined {
  const path = qualifiedName(table);
  const isPath =
    path === table.table_name
      ? /[./\\*?]/.test(path)
      : /^(csv|tsv|json|jsonl|ndjson|parquet|gz|zst)$/i.test(table.table_name);
  if (!isPath) return undefined;
  const stem = path.split(/[/\\]/).findLast(Boolean)?.split('.').find(Boolean);
  return { name: path, paths: [path], options: {}, alias: stem && !/[*?[]/.test(path) ? stem : path };
}

function ofCall(table: TableFunction, params: Params): FileRead | undefined {
  const call = foldCase(table.function.function_name);
  const format = FILE_FUNCTIONS.get(call);
  if (!format) return undefined;
  if ((table as { with_ordinality?: string }).with_ordinality === 'WITH_ORDINALITY') {
    throw new UsageError(`${call}: WITH ORDINALITY is not supported. Use row_number() OVER ().`);
  }
  const all = table.function.children.map(asArgument);
  const [first, second] = all.filter(({ name }) => name === '');
  const paths = first && !second ? [literalOf(first.value, params)].flat() : [];
  if (paths.length === 0 || !paths.every((path) => ['string', 'number'].includes(typeof path))) {
    throw new UsageError(`${call} takes a path or a list of paths, as a literal or a $parameter, and then options.`);
  }
  const named = all
    .filter((each) => each !== first)
    .map(({ name, value }) => [name, literalOf(value, params)] as const);
  const options = translateOptions(call, format, named);
  const settings = Object.entries(options).map(([key, value]) => `${key}=${spelled(value)}`);
  return {
    name: `${paths.map(spelled).join(', ')} (${settings.join(', ')})`,
    paths: paths.map(String),
    options,
    alias: call,
  };
}

/** An option is written `name = value` or `name := value`. */
function asArgument(value: ParsedExpression): { readonly name: string; readonly value: ParsedExpression } {
  if (value.class !== 'COMPARISON' || value.type !== 'COMPARE_EQUAL' || value.left.class !== 'COLUMN_REF') {
    return { name: foldCase(value.alias), value };
  }
  return { name: foldCase(value.left.column_names.join('.')), value: value.right };
}

/** In quotes only where two different reads could otherwise get one name. */
function spelled(value: unknown): string {
  return typeof value === 'object' || /^$|[\s,"()]/.test(String(value)) ? JSON.stringify(value) : String(value);
}
