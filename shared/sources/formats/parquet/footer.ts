import { rm } from 'node:fs/promises';
import { required } from '../../../errors.ts';
import type { Reader } from '../../../protocol/reader.ts';
import type { Part } from '../../../protocol/source.ts';
import type { Column } from '../../../sql/column.ts';
import { sameName } from '../../../sql/names.ts';
import { quoteName } from '../../../sql/quote.ts';
import type { Session } from '../../../sql/session.ts';
import { quotePath } from '../../paths.ts';
import type { SourceContext } from '../../source.ts';
import { sqlType } from '../../tables/types.ts';
import { checkFieldIds, fieldValue, findStored } from './column-mapping.ts';
import { openFiles, type ParquetFile, unreadable } from './file.ts';
import { readStoredFields, type StoredField } from './stored-fields.ts';

export interface Footer {
  readonly file: ParquetFile;
  /** For a table's file, these are the table's columns, less those that the file's partition gives. */
  readonly columns: readonly FileColumn[];
  /** As DuckDB names the file's own columns. */
  readonly storedNames: readonly string[];
  /** Read only for a table's file. */
  readonly stored?: readonly StoredField[];
  /** Set in a task, if the table has deleted rows of the file: a condition on the others, and the columns it reads. */
  readonly live?: { readonly sql: string; readonly storedNames: readonly string[] };
}

export interface FileColumn extends Column {
  /** SQL over the file's own columns. */
  readonly value: string;
  /** The one of those that it reads, if any. */
  readonly storedName?: string;
  /** The value is just that column, so the column's statistics hold for it. */
  readonly asStored: boolean;
}

const FILES_AT_ONCE = 64;

export function fileColumn({ columns }: Footer, { name }: Pick<Column, 'name'>): FileColumn | undefined {
  return columns.find((column) => sameName(column.name, name));
}

export async function readFooters(session: Session, reader: Reader, files: readonly ParquetFile[]): Promise<Footer[]> {
  const footers: Footer[] = [];
  for (const file of files) {
    const fail = (error: unknown): never => {
      throw unreadable(file, error);
    };
    if (reader.table) {
      const stored = await readStoredFields(session, file.path).catch(fail);
      footers.push({
        file,
        stored,
        storedNames: stored.map(({ name }) => name),
        columns: mapColumns(reader, file.part, stored),
      });
      continue;
    }
    const described = await session
      .describe(`FROM read_parquet(${quotePath(file.path)}, hive_partitioning = false)`)
      .catch(fail);
    const columns = described.map(({ name, type }) => ({
      name,
      type,
      value: quoteName(name),
      storedName: name,
      asStored: true,
    }));
    footers.push({ file, columns, storedNames: described.map(({ name }) => name) });
  }
  return footers;
}

function mapColumns(
  { table = [], fields }: Reader,
  { uri, partition = {} }: Part,
  stored: readonly StoredField[],
): FileColumn[] {
  checkFieldIds(uri, table, stored);
  return table.flatMap((field, index) => {
    const storedName = findStored(field, stored)?.name;
    if (storedName === undefined && Object.hasOwn(partition, field.name)) return [];
    const value = fieldValue(field, stored);
    const { shape } = required(fields[index], field.name);
    const type = shape.kind === 'typed' ? shape.type : sqlType(field.type);
    return {
      name: field.name,
      type,
      value,
      storedName,
      asStored: storedName !== undefined && value === quoteName(storedName),
    };
  });
}

/** Planning comes back to the same footers for the schema, the splits and the statistics. */
const planned = new WeakMap<Session, Map<string, Footer>>();

/** The footers stay open for as long as the session does, so this is for a bounded number of files. */
export async function planningFooters(
  context: SourceContext,
  reader: Reader,
  parts: readonly Part[],
): Promise<Footer[]> {
  const known = planned.get(context.session) ?? new Map<string, Footer>();
  planned.set(context.session, known);
  const keyOf = ({ uri }: Part): string => JSON.stringify([reader.input, uri]);
  const missing = parts.filter((part) => !known.has(keyOf(part)));
  for (const footer of await readFooters(context.session, reader, await openFiles(context, reader, missing))) {
    known.set(keyOf(footer.file.part), footer);
  }
  // A table's log may have left a file's size and version to be found, and pruning may have dropped its statistics.
  return parts.map((part) => {
    const footer = required(known.get(keyOf(part)), part.uri);
    const { size, version } = footer.file.part;
    return { ...footer, file: { ...footer.file, part: { ...part, size, version } } };
  });
}

/** For any number of files. Of many, none is kept. */
export async function* eachFooter(
  context: SourceContext,
  reader: Reader,
  parts: readonly Part[],
): AsyncIterable<Footer> {
  if (parts.length <= FILES_AT_ONCE) return yield* await planningFooters(context, reader, parts);
  for (let at = 0; at < parts.length; at += FILES_AT_ONCE) {
    const files = await openFiles(context, reader, parts.slice(at, at + FILES_AT_ONCE));
    try {
      yield* await readFooters(context.session, reader, files);
    } finally {
      await Promise.all(files.filter(({ inPlace }) => !inPlace).map(({ path }) => rm(path)));
    }
  }
}
