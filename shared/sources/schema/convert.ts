import type { Reader } from '../../protocol/reader.ts';
import type { Shape } from '../../protocol/shape.ts';
import { quoteList, quoteName, quoteText } from '../../sql/quote.ts';
import { shortcut } from './candidates.ts';
import { type InputColumn, isText, typeOf } from './columns.ts';
import { parseDeclared } from './declared.ts';
import { splitNested } from './hive-nested.ts';
import { inferType } from './infer-type.ts';
import { type Member, membersOf, UNKNOWN } from './shape.ts';

/** Marks the errors that `failOnMismatch` raises. */
export const TYPE_MISMATCH = 'pintail: a value does not fit its column: ';

/** NULL in a column of numbers or dates, and themselves in a column of text. */
const MISSING = ['NA', 'N/A', 'n/a', 'na', '#N/A', 'null', 'NULL', 'Null', 'None', '\\N'];

export function missingWords({ options }: Reader): readonly string[] {
  // Logs write `-` for a number that they lack.
  return ['', ...(options.null ?? MISSING), ...(options.pattern ? ['-'] : [])];
}

/** Fails the query. Unlike `error()`, a cast is not volatile, so it neither hinders the optimizer nor escapes `TRY`. */
export function failOnMismatch(value: string): string {
  return `CASE WHEN CAST(concat(${quoteText(TYPE_MISMATCH)}, ${value}) AS BOOLEAN) THEN NULL END`;
}

/** In JSON, a column's raw value is JSON text, unless it is one that wants strings without their quotes. */
export function wantsText(reader: Reader, column: InputColumn): boolean {
  return isText(reader, column) || (column.declared && column.type !== 'JSON' && !reader.nested[column.type]);
}

/** SQL for a column's value from its raw text. It fails the query on a value that does not fit. */
export function convert(reader: Reader, column: InputColumn, raw: string): string {
  if (isText(reader, column)) return reader.format === 'json' ? withoutNulls(reader, raw) : raw;
  if (!column.declared) return convertShape(reader, column.shape, raw, 0);
  const nested = nestedShape(reader, column);
  if (nested) {
    const value =
      reader.format === 'json' ? convertShape(reader, nested, raw, 0, true) : convertHive(reader, nested, raw);
    return `CAST(${value} AS ${column.type})`;
  }
  return orFail(parseDeclared(reader, column.type, column.shape, raw), raw, missingWords(reader));
}

/** The parts of a declared list, map or struct, in the formats that have a notation of their own for those. */
function nestedShape({ format, options, nested }: Reader, { type }: InputColumn): Shape | undefined {
  return format === 'json' || options.format === 'hive' ? nested[type] : undefined;
}

function convertHive(reader: Reader, shape: Shape, raw: string): string {
  return splitNested(shape, raw, reader.options.nestedDelimiters, (type, text) =>
    type === 'VARCHAR' ? text : orFail(parseDeclared(reader, type, UNKNOWN, text), text, missingWords(reader)),
  );
}

/** SQL that is true where a raw value breaks its column's declared type. */
export function breaks(reader: Reader, column: InputColumn, raw: string): string {
  const value = nestedShape(reader, column)
    ? `TRY(${convert(reader, column, raw)})`
    : parseDeclared(reader, column.type, column.shape, raw);
  return `(${raw} IS NOT NULL AND ${value} IS NULL AND NOT ${isAmong(raw, missingWords(reader))})`;
}

/** One member of a JSON object that has been cast to a map. */
export function lookUp(map: string, { keys }: Pick<Member, 'keys'>): string {
  return `coalesce(${keys.map((key) => `${map}[${quoteText(key)}]`).join(', ')})`;
}

/** For a declared name that the files may spell in another case: a catalog's names are all lower case. */
export function lookUpAnyCase(map: string, member: Pick<Member, 'name' | 'keys'>): string {
  const keys = `list_transform(map_keys(${map}), lambda pintail_key: lower(pintail_key))`;
  return `coalesce(${lookUp(map, member)}, map_values(${map})[list_position(${keys}, lower(${quoteText(member.name)}))])`;
}

export function hasOnly(map: string, keys: readonly string[]): string {
  return `list_has_all(CAST(${quoteList(keys)} AS VARCHAR[]), map_keys(${map}))`;
}

export function isAmong(raw: string, words: readonly string[]): string {
  return words.length === 0 ? 'false' : `list_contains(${quoteList(words)}, CAST(${raw} AS VARCHAR))`;
}

function convertShape(reader: Reader, shape: Shape, raw: string, depth: number, declared = false): string {
  const json = reader.format === 'json';
  const words = json ? (reader.options.null ?? []).map((word) => JSON.stringify(word)) : missingWords(reader);
  const item = `item${depth}`;
  const inner = (part: Shape, value: string): string => convertShape(reader, part, value, depth + 1, declared);
  const when = (opening: string, value: string): string =>
    orFail(`CASE WHEN starts_with(${raw}, '${opening}') THEN ${value} END`, raw, words);
  const map = `CAST(${raw} AS MAP(VARCHAR, JSON))`;
  switch (shape.kind) {
    case 'unknown':
      return orFail(json ? 'CAST(NULL AS VARCHAR)' : `CASE WHEN ${isAmong(raw, words)} THEN ${raw} END`, raw, words);
    case 'typed': {
      const text = `(${raw} ->> '$')`;
      if (shape.type === 'JSON' || shape.type === 'VARCHAR') return shape.type === 'JSON' ? raw : text;
      return orFail(parseDeclared(reader, shape.type, UNKNOWN, text), text, missingWords(reader));
    }
    case 'value': {
      const { candidate } = inferType(reader, shape);
      if (!candidate) return withoutNulls(reader, `(${raw} ->> '$')`);
      const bare = candidate.family === 'number' || candidate.family === 'boolean';
      const text = !json ? raw : bare ? `CAST(${raw} AS VARCHAR)` : `trim(${raw}, '"')`;
      const value = json ? withoutNulls(reader, text) : text;
      const nulls = json ? [...words, ...(reader.options.null ?? [])] : words;
      const full = orFail(candidate.parse(value), raw, nulls);
      const quick = shortcut(candidate, value);
      return quick ? `CASE WHEN ${quick.test} THEN ${quick.value} ELSE ${full} END` : full;
    }
    case 'list':
      return when('[', `list_transform(CAST(${raw} AS JSON[]), lambda ${item}: ${inner(shape.item, item)})`);
    case 'map': {
      const entry = `{'key': ${item}.key, 'value': ${inner(shape.item, `${item}.value`)}}`;
      return when('{', `map_from_entries(list_transform(map_entries(${map}), lambda ${item}: ${entry}))`);
    }
    case 'struct': {
      const members = membersOf(shape.fields);
      const fields = members.map(
        (member) =>
          `${quoteName(member.name)} := ${inner(member.shape, (declared ? lookUpAnyCase : lookUp)(item, member))}`,
      );
      const value =
        fields.length > 0 ? `struct_pack(${fields.join(', ')})` : `CAST(MAP {} AS ${typeOf(reader, shape)})`;
      const known = declared
        ? 'true'
        : hasOnly(
            item,
            shape.fields.map(({ key }) => key),
          );
      // The lambda only names the map, so that the object is parsed once and not once for each field.
      return when('{', `list_transform([${map}], lambda ${item}: CASE WHEN ${known} THEN ${value} END)[1]`);
    }
  }
}

function orFail(value: string, raw: string, nulls: readonly string[]): string {
  return `coalesce(${value}, CASE WHEN ${raw} IS NULL OR ${isAmong(raw, nulls)} THEN NULL ELSE ${failOnMismatch(raw)} END)`;
}

function withoutNulls({ options }: Reader, text: string): string {
  return options.null ? `CASE WHEN NOT ${isAmong(text, options.null)} THEN ${text} END` : text;
}
