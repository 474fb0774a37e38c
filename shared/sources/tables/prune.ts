/** Leaves out the files in which no row can pass a scan's filters, without opening them. */
import type { Reader } from '../../protocol/reader.ts';
import type { Part, ScanFilter } from '../../protocol/source.ts';
import { sameName } from '../../sql/names.ts';
import { quoteName } from '../../sql/quote.ts';
import type { Session } from '../../sql/session.ts';
import { outsideRange } from '../min-max.ts';
import { quoteTexts } from '../paths.ts';
import { columnsOf, type InputColumn } from '../schema/columns.ts';
import { type Located, parsePartition, partitionText } from './partitions.ts';

export async function pruneFiles(
  session: Session,
  reader: Reader,
  files: readonly Part[],
  filters: readonly ScanFilter[],
): Promise<readonly Part[]> {
  let kept = await prunePartitions(session, reader, files, filters);
  if (!reader.table) return kept;
  // Whether a row is set aside must not depend on the query.
  for (const [filter, column] of reader.options.badRows === 'skip' ? [] : withColumns(reader, filters)) {
    if (column.shape.kind === 'typed' && column.shape.type === column.type)
      kept = await pruneByStatistics(session, kept, filter, column);
  }
  return kept.map(({ statistics, ...part }) => part);
}

/** A folder is kept if the column may yet get its value further down. */
export async function prunePartitions<T extends Located>(
  session: Session,
  reader: Reader,
  files: readonly T[],
  filters: readonly ScanFilter[],
): Promise<readonly T[]> {
  let kept = files;
  for (const [{ alias, sql }, column] of withColumns(reader, filters)) {
    // A plain file's own column wins over its folder's name.
    if (column.origin === 'file' && !reader.table) continue;
    const texts = kept.map((file) => {
      const text = partitionText(reader, column, file);
      return column.origin === 'folder' && !file.uri.endsWith('/') ? (text ?? null) : text;
    });
    const known = [...new Set(texts)].filter((text) => text !== undefined);
    if (known.length === 0) continue;
    // A condition that fails on some value is left for the query, which may never come to it.
    const passing = await session
      .rows<{ pintail_text: string | null }>(`
        SELECT pintail_text FROM (
          SELECT pintail_text, ${parsePartition(reader, column, 'pintail_text')} AS ${quoteName(alias)}
          FROM (SELECT unnest(${quoteTexts(known)}) AS pintail_text))
        WHERE ${sql}`)
      .catch(() => undefined);
    const passed = new Set([undefined, ...(passing?.map((row) => row.pintail_text) ?? known)]);
    kept = kept.filter((_, index) => passed.has(texts[index]));
  }
  return kept;
}

function withColumns(reader: Reader, filters: readonly ScanFilter[]): (readonly [ScanFilter, InputColumn])[] {
  const columns = columnsOf(reader);
  return filters.flatMap((filter) =>
    columns.filter(({ name }) => sameName(name, filter.column)).map((column) => [filter, column] as const),
  );
}

async function pruneByStatistics(
  session: Session,
  files: readonly Part[],
  filter: ScanFilter,
  { keys: [key = ''], type }: InputColumn,
): Promise<readonly Part[]> {
  const outside = outsideRange(filter, type, 'pintail_min', 'pintail_max');
  const all = files.map(({ statistics }) => statistics?.[key]);
  if (!outside || !all.some(Boolean)) return files;
  const bounds = (bound: 'min' | 'max'): string => `unnest(${quoteTexts(all.map((each) => each?.[bound] ?? null))})`;
  // A constant that cannot be compared is for the query to complain of.
  const rows = await session
    .rows<{ outside: boolean | null }>(
      `SELECT ${outside} AS outside FROM (SELECT ${bounds('min')} AS pintail_min, ${bounds('max')} AS pintail_max)`,
    )
    .catch(() => []);
  return files.filter((_, index) => !all[index]?.allNull && !rows[index]?.outside);
}
