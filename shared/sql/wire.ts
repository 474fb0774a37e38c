/**
 * Rows travel between tasks as Parquet, which would change some of DuckDB's types: HUGEINT to DOUBLE, ENUM to text,
 * INTERVAL to milliseconds. Such values are written in a form that loses nothing, and restored when they are read.
 */
import type { Column } from './column.ts';
import { quoteName, quoteText } from './quote.ts';
import { hasType, isUnnamedStruct, type Member, NULL_TYPE, parseType, printType, type TypeTree } from './types.ts';

const KEPT_BY_PARQUET =
  /^(BOOLEAN|U?(TINYINT|SMALLINT|INTEGER|BIGINT)|FLOAT|DOUBLE|DECIMAL\(.*|VARCHAR|JSON|BLOB|UUID|DATE|TIME|TIMESTAMP(_NS| WITH TIME ZONE)?|VARIANT)$/;

/** A relation may have rows and no columns, as the input of `count(*)` does. SQL and Parquet may not. */
export const NO_COLUMNS = 'true AS "#row"';

export function encodeColumns(columns: readonly Column[]): string {
  const items = columns.map(({ name, type }) => `${encode(quoteName(name), parseType(type))} AS ${quoteName(name)}`);
  return items.join(', ') || NO_COLUMNS;
}

export function decodeColumns(columns: readonly Column[]): string {
  return restoreEach(columns, ({ name, type }) => decode(quoteName(name), parseType(type)));
}

/** A query with these columns and no rows. */
export function emptyRelation(columns: readonly Column[]): string {
  return `SELECT ${restoreEach(columns, ({ type }) => typedNull(type))} WHERE false`;
}

/** A NULL of any type, even one that cannot be spelt in a cast. */
export function typedNull(type: string): string {
  const tree = parseType(type);
  return decode(`CAST(NULL AS ${printType(wireType(tree))})`, tree);
}

/** Whether the stored form is the value itself. */
export function travelsAsItIs({ type }: Column): boolean {
  const tree = parseType(type);
  return printType(wireType(tree)) === printType(tree);
}

function restoreEach(columns: readonly Column[], restore: (column: Column) => string): string {
  const items = columns.map((column) => {
    const value = column.type === NULL_TYPE ? 'NULL' : restore(column);
    const collate = column.collation ? ` COLLATE ${quoteName(column.collation)}` : '';
    return `${value}${collate} AS ${quoteName(column.name)}`;
  });
  return items.join(', ') || NO_COLUMNS;
}

function wireType(type: TypeTree): TypeTree {
  if (type.kind === 'leaf') return KEPT_BY_PARQUET.test(type.sql) ? type : { kind: 'leaf', sql: 'VARCHAR' };
  if (type.kind === 'list') return { kind: 'list', item: wireType(type.item), size: '' };
  const members = type.members.map((member, index) => ({
    name: type.kind === 'MAP' ? undefined : wireName(member, index),
    type: wireType(member.type),
  }));
  if (type.kind !== 'UNION') return { kind: type.kind, members };
  return { kind: 'STRUCT', members: [{ name: '#tag', type: { kind: 'leaf', sql: 'VARCHAR' } }, ...members] };
}

function wireName(member: Member, index: number): string {
  return member.name ?? `v${index + 1}`;
}

function encode(sql: string, type: TypeTree): string {
  if (!hasType(type, (part) => part.kind === 'UNION')) return `CAST(${sql} AS ${printType(wireType(type))})`;
  if (type.kind !== 'UNION') return rebuild(sql, type, encode, wireName);
  const members = type.members.map(
    ({ name = '', type }) => `${quoteName(name)} := ${encode(`union_extract(${sql}, ${quoteText(name)})`, type)}`,
  );
  return `struct_pack("#tag" := CAST(union_tag(${sql}) AS VARCHAR), ${members.join(', ')})`;
}

function decode(sql: string, type: TypeTree): string {
  if (!hasType(type, (part) => part.kind === 'UNION' || isUnnamedStruct(part))) {
    return `CAST(${sql} AS ${printType(type)})`;
  }
  if (type.kind !== 'UNION') return rebuild(sql, type, decode, (member) => member.name);
  const cases = type.members.map(({ name = '', type: memberType }) => {
    const value = `union_value(${quoteName(name)} := ${decode(`(${sql}).${quoteName(name)}`, memberType)})`;
    return `WHEN ${quoteText(name)} THEN CAST(${value} AS ${printType(type)})`;
  });
  return `CASE (${sql})."#tag" ${cases.join(' ')} END`;
}

/** Converts a container part by part, where no cast can. */
function rebuild(
  sql: string,
  type: TypeTree,
  convert: (sql: string, type: TypeTree) => string,
  nameOf: (member: Member, index: number) => string | undefined,
): string {
  if (type.kind === 'leaf') return convert(sql, type);
  if (type.kind === 'list') return `list_transform(${sql}, lambda item: ${convert('item', type.item)})`;
  const source = type.kind === 'MAP' ? 'entry' : sql;
  const values = type.members.map((member, index) =>
    convert(`struct_extract_at(${source}, ${index + 1})`, member.type),
  );
  if (type.kind === 'MAP') {
    return `map_from_entries(list_transform(map_entries(${sql}), lambda entry: row(${values.join(', ')})))`;
  }
  const names = type.members.map(nameOf);
  const fields = names.map((name, index) => (name === undefined ? '' : `${quoteName(name)} := `) + values[index]);
  return `CASE WHEN ${sql} IS NOT NULL THEN ${names[0] === undefined ? 'row' : 'struct_pack'}(${fields.join(', ')}) END`;
}
