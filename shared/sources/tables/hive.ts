import { unescape as percentDecode } from 'node:querystring';
import { PintailError } from '../../errors.ts';
import type { Reader } from '../../protocol/reader.ts';
import type { Field } from '../../protocol/shape.ts';
import type { Part, ScanFilter } from '../../protocol/source.ts';
import { foldCase } from '../../sql/names.ts';
import { quoteName, quoteText } from '../../sql/quote.ts';
import type { Session } from '../../sql/session.ts';
import { describeType } from '../formats/rows/bad-values.ts';
import { columnsOf, type InputColumn, readerOf } from '../schema/columns.ts';
import { breaks, convert } from '../schema/convert.ts';
import { inferShapes } from '../schema/infer-shapes.ts';
import { TEXT, UNKNOWN } from '../schema/shape.ts';

const NULL_FOLDERS = ['__HIVE_DEFAULT_PARTITION__', 'NULL'];
/** As in DuckDB, a folder is a whole number, a date, a timestamp or text. */
const FOLDER_CANDIDATES = ['integer', 'date iso', 'timestamp iso'];

/** The `key=value` folders on an object's path. */
function foldersOf(uri: string): (readonly [key: string, value: string | null])[] {
  return uri
    .split(/[/\\]/)
    .slice(0, -1)
    .flatMap((folder) => {
      const [, key, value = ''] = /^([^=]+)=([^=]*)$/.exec(folder) ?? [];
      return key === undefined
        ? []
        : [[percentDecode(key), NULL_FOLDERS.includes(value) ? null : percentDecode(value)] as const];
    });
}

/** The columns that the objects' folders give, ordered by name as DuckDB orders them. */
export async function folderFields(session: Session, objects: readonly Part[]): Promise<Field[]> {
  const values = new Map<string, Set<string | null>>();
  for (const { uri } of objects)
    for (const [key, value] of foldersOf(uri)) values.set(key, (values.get(key) ?? new Set()).add(value));
  const keys = [...values.keys()].sort();
  if (keys.length === 0) return [];
  const cells = keys.map(
    (key, place) => `SELECT ${place} AS place, unnest(${textList([...(values.get(key) ?? [])])}) AS value`,
  );
  const shapes = await inferShapes(
    session,
    `SELECT *, false AS quoted FROM (${cells.join(' UNION ALL ')}) WHERE value IS NOT NULL`,
    undefined,
  );
  return keys.map((key, place) => {
    const shape = shapes.get(place);
    const hits = Object.entries(shape?.hits ?? {}).filter(([candidate]) => FOLDER_CANDIDATES.includes(candidate));
    return { key, shape: shape ? { ...shape, hits: Object.fromEntries(hits) } : TEXT };
  });
}

/** The select list for columns that come from paths. Where they differ between objects, `index` picks the object. */
export function folderValues(
  reader: Reader,
  objects: readonly Part[],
  columns: readonly InputColumn[],
  index: string,
): { readonly columns: readonly string[]; readonly vary: boolean } {
  const texts = columns.map((column) => objects.map((object) => textOf(column, object)));
  const varies = texts.map((all) => new Set(all).size > 1);
  const values = columns.map((column, place) => {
    const all = varies[place] ? (texts[place] ?? []) : [texts[place]?.[0] ?? null];
    const typed = `list_transform(${textList(all)}, lambda folder: ${convert(readerOf(reader, column), column, 'folder')})`;
    return `${typed}[${varies[place] ? `CAST(${index} AS BIGINT) + 1` : 1}] AS ${quoteName(column.name)}`;
  });
  return { columns: values, vary: varies.includes(true) };
}

export async function checkFolderTypes(session: Session, reader: Reader, objects: readonly Part[]): Promise<void> {
  for (const column of columnsOf(reader).filter(({ origin, declared }) => origin === 'folder' && declared)) {
    const condition = breaks(readerOf(reader, column), { ...column, shape: UNKNOWN }, 'folder');
    const [bad] = await session.rows<{ folder: string }>(
      `FROM (${distinctTexts(column, objects)}) WHERE ${condition} LIMIT 1`,
    );
    const uri = bad && objects.find((object) => textOf(column, object) === bad.folder)?.uri;
    if (bad)
      throw new PintailError(
        `${uri}, column "${column.name}": the folder's "${bad.folder}" is not ${describeType(column.type)}.`,
      );
  }
}

/** Leaves out the objects whose paths show that no row of theirs can pass. */
export async function pruneByPath<T extends Part>(
  session: Session,
  reader: Reader,
  objects: readonly T[],
  filters: readonly ScanFilter[],
): Promise<readonly T[]> {
  const columns = columnsOf(reader).filter(({ origin }) => origin !== 'file');
  let kept = objects;
  for (const { column: name, alias, sql } of filters) {
    const column = columns.find((each) => foldCase(each.name) === foldCase(name));
    if (!column || kept.length === 0) continue;
    const typed = `SELECT folder AS pintail_folder, ${convert(readerOf(reader, column), column, 'folder')} AS ${quoteName(alias)} FROM (${distinctTexts(column, kept)})`;
    // A condition that fails on some folder is left for the query, which may never come to it.
    const passing = await session
      .rows<{ pintail_folder: string | null }>(`SELECT pintail_folder FROM (${typed}) WHERE ${sql}`)
      .catch(() => undefined);
    const texts = new Set(passing?.map((row) => row.pintail_folder));
    if (passing) kept = kept.filter((object) => texts.has(textOf(column, object)));
  }
  return kept;
}

function textOf({ origin, keys }: InputColumn, { uri, member }: Part): string | null {
  if (origin === 'filename') return member === undefined ? uri : `${uri}/${member}`;
  return foldersOf(uri).findLast(([key]) => keys.includes(key))?.[1] ?? null;
}

function distinctTexts(column: InputColumn, objects: readonly Part[]): string {
  return `SELECT unnest(${textList([...new Set(objects.map((object) => textOf(column, object)))])}) AS folder`;
}

/** One JSON text parses far sooner than a list of thousands of literals. */
function textList(texts: readonly (string | null)[]): string {
  return `CAST(CAST(${quoteText(JSON.stringify(texts))} AS JSON) AS VARCHAR[])`;
}
