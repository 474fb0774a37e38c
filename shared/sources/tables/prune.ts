/** Leaves out the files in which no row can pass a scan's filters, without opening them. */

import type { Reader } from '../../protocol/reader.ts';
import type { Part } from '../../protocol/source.ts';
import type { Expression } from '../../sql/expression.ts';
import { allOf, columnsIn } from '../../sql/expression.ts';
import { sameName } from '../../sql/names.ts';
import { print } from '../../sql/print.ts';
import { quoteName } from '../../sql/quote.ts';
import type { Session } from '../../sql/session.ts';
import { ruledOut } from '../min-max.ts';
import { quoteTexts } from '../paths.ts';
import { columnsOf } from '../schema/columns.ts';
import { pruneBuckets } from './iceberg/buckets.ts';
import type { Located } from './partitions.ts';
import { parsePartition, partitionText } from './partitions.ts';

export async function pruneFiles(
  session: Session,
  reader: Reader,
  files: readonly Part[],
  filters: readonly Expression[],
): Promise<readonly Part[]> {
  const kept = await prunePartitions(session, reader, files, filters);
  if (!reader.table) return kept;
  // Whether a row is set aside must not depend on the query.
  const usable = reader.options.badRows === 'skip' ? [] : filters;
  const inBuckets = await pruneBuckets(session, columnsOf(reader), kept, usable);
  const pruned = await pruneByStatistics(session, reader, inBuckets, usable);
  return pruned.map(({ statistics, ...part }) => part);
}

/** Partition pruning. A folder is kept if a filter's column may yet get its value further down. */
export async function prunePartitions<T extends Located>(
  session: Session,
  reader: Reader,
  files: readonly T[],
  filters: readonly Expression[],
): Promise<readonly T[]> {
  const all = columnsOf(reader);
  let kept = files;
  for (const filter of filters) {
    const columns = columnsIn(filter).flatMap((name) => all.filter((column) => sameName(column.name, name)));
    // A plain file's own column wins over its folder's name.
    if (columns.length < columnsIn(filter).length || columns.some(({ origin }) => origin === 'file' && !reader.table))
      continue;
    const partitions = kept.map((file) => {
      const texts = columns.map((column) => {
        const text = partitionText(reader, column, file);
        return column.origin === 'folder' && !file.uri.endsWith('/') ? (text ?? null) : text;
      });
      return texts.includes(undefined) ? undefined : JSON.stringify(texts);
    });
    const known = [...new Set(partitions)].filter((partition) => partition !== undefined);
    if (known.length === 0) continue;
    const values = columns.map(
      (column, index) => `${parsePartition(reader, column, `(pintail_texts->>${index})`)} AS ${quoteName(column.name)}`,
    );
    // A condition that fails on some value is left for the query, which may never come to it.
    const passing = await session
      .rows<{ pintail_texts: string }>(`
        SELECT pintail_texts FROM (SELECT pintail_texts, ${values.join(', ')} FROM (SELECT unnest(${quoteTexts(known)}) AS pintail_texts))
        WHERE ${print(filter)}`)
      .catch(() => undefined);
    const passed = new Set([undefined, ...(passing?.map((row) => row.pintail_texts) ?? known)]);
    kept = kept.filter((_, index) => passed.has(partitions[index]));
  }
  return kept;
}

/** Whether a filter names a partition column that gets its value only below the folder. */
export function undecided(reader: Reader, filters: readonly Expression[]): (folder: string) => boolean {
  const keys = columnsOf(reader).filter(({ origin }) => origin === 'folder');
  const named = filters.flatMap((filter) => {
    const columns = columnsIn(filter).flatMap((name) => keys.filter((key) => sameName(key.name, name)));
    return columns.length === columnsIn(filter).length ? columns : [];
  });
  return (uri) => named.some((column) => partitionText(reader, column, { uri }) === undefined);
}

async function pruneByStatistics(
  session: Session,
  reader: Reader,
  files: readonly Part[],
  filters: readonly Expression[],
): Promise<readonly Part[]> {
  const lists = new Map<string, string>();
  const outside = ruledOut(allOf(filters), (name) => {
    const column = columnsOf(reader).find((candidate) => sameName(candidate.name, name));
    if (column?.shape.kind !== 'typed' || column.shape.type !== column.type) return undefined;
    const all = files.map(({ statistics }) => statistics?.[column.keys[0] ?? '']);
    if (!all.some(Boolean)) return undefined;
    const listed = (figure: 'min' | 'max' | 'allNull'): string => {
      const alias = quoteName(`${figure} ${column.name}`);
      if (!lists.has(alias)) lists.set(alias, quoteTexts(all.map((each) => each?.[figure]?.toString() ?? null)));
      return alias;
    };
    return { type: column.type, min: listed('min'), max: listed('max'), allNull: `${listed('allNull')} = 'true'` };
  });
  if (!outside) return files;
  const items = [...lists].map(([alias, list]) => `unnest(${list}) AS ${alias}`);
  // A constant that cannot be compared is for the query to complain of.
  const rows = await session
    .rows<{ outside: boolean | null }>(`SELECT ${outside} AS outside FROM (SELECT ${items.join(', ')})`)
    .catch(() => []);
  return files.filter((_, index) => !rows[index]?.outside);
}
