/** Columns that have one value for a whole file, which its path, a table's log or a catalog gives. */
import { PintailError } from '../../errors.ts';
import type { Reader } from '../../protocol/reader.ts';
import type { Part } from '../../protocol/source.ts';
import { sameName } from '../../sql/names.ts';
import { quoteName } from '../../sql/quote.ts';
import type { Session } from '../../sql/session.ts';
import { describeType } from '../formats/rows/bad-values.ts';
import { quoteTexts } from '../paths.ts';
import { columnsOf, type InputColumn, readerOf } from '../schema/columns.ts';
import { convert, failOnMismatch } from '../schema/convert.ts';
import { UNKNOWN } from '../schema/shape.ts';
import { foldersOf } from './hive.ts';

/** A file, or a folder with a slash at its end. */
export type Located = Pick<Part, 'uri' | 'member' | 'partition'>;

/** A column's value in a file, as text. Undefined if nothing but the file's content can tell. */
export function partitionText(
  reader: Reader,
  column: InputColumn,
  { uri, member, partition }: Located,
): string | null | undefined {
  if (column.origin === 'filename') return member === undefined ? uri : `${uri}/${member}`;
  const isColumn = ([key]: readonly [string, unknown]): boolean => column.keys.some((each) => sameName(each, key));
  if (partition) return Object.entries(partition).find(isColumn)?.[1];
  return reader.folders.length > 0 ? foldersOf(uri).findLast(isColumn)?.[1] : undefined;
}

/** SQL for the value of such a text. It fails the query if the text is not of the column's type. */
export function parsePartition(reader: Reader, column: InputColumn, text: string): string {
  const { shape, type, origin } = column;
  if (shape.kind === 'typed' && shape.type === type && (reader.table || origin === 'folder'))
    return `coalesce(TRY_CAST(${text} AS ${type}), CASE WHEN ${text} IS NOT NULL THEN ${failOnMismatch(text)} END)`;
  // Where other files hold the column, their type rules, as if it were declared.
  const target = origin === 'file' || shape.kind === 'typed' ? { ...column, declared: true, shape: UNKNOWN } : column;
  return convert(readerOf(reader, { origin: 'folder' }), target, text);
}

/** SQL for a column that these files do not hold. Where they differ in it, `index` picks the file. */
export function partitionValue(reader: Reader, parts: readonly Part[], column: InputColumn, index: string): string {
  const texts = parts.map((part) => partitionText(reader, column, part) ?? null);
  if (texts.every((text) => text === null)) return `CAST(NULL AS ${column.type})`;
  const vary = new Set(texts).size > 1;
  const values = `list_transform(${quoteTexts(vary ? texts : texts.slice(0, 1))}, lambda folder: ${parsePartition(reader, column, 'folder')})`;
  return `${values}[${vary ? `CAST(${index} AS BIGINT) + 1` : 1}]`;
}

/** The select list for such columns, and whether it needs `index`. */
export function folderValues(
  reader: Reader,
  parts: readonly Part[],
  columns: readonly InputColumn[],
  index: string,
): { readonly columns: readonly string[]; readonly vary: boolean } {
  return {
    columns: columns.map((column) => `${partitionValue(reader, parts, column, index)} AS ${quoteName(column.name)}`),
    vary: columns.some((column) => new Set(parts.map((part) => partitionText(reader, column, part) ?? null)).size > 1),
  };
}

/** An inferred type fits every value that it came from, but a declared one must be checked. */
export async function checkPartitionTypes(session: Session, reader: Reader, files: readonly Located[]): Promise<void> {
  const logged = reader.table ? [...new Set(files.flatMap(({ partition }) => Object.keys(partition ?? {})))] : [];
  for (const column of columnsOf(reader)) {
    const isDeclared = column.origin === 'folder' && (column.declared || column.shape.kind === 'typed');
    if (!isDeclared && !logged.includes(column.name)) continue;
    const texts = files.map((file) => partitionText(reader, column, file) ?? null);
    const [bad] = await session.rows<{ folder: string }>(`
      FROM (SELECT unnest(${quoteTexts([...new Set(texts)])}) AS folder)
      WHERE TRY((${parsePartition(reader, column, 'folder')}) IS NULL) IS NULL LIMIT 1`);
    if (!bad) continue;
    const { uri, partition } = files[texts.indexOf(bad.folder)] ?? {};
    throw new PintailError(
      `${uri}, column "${column.name}": the ${partition ? 'partition' : 'folder'}'s "${bad.folder}" is not ${describeType(column.type)}.`,
    );
  }
}
