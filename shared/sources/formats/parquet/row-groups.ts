import { KB, MB } from '../../../bytes.ts';
import type { ScanFilter } from '../../../protocol/source.ts';
import { foldCase } from '../../../sql/names.ts';
import { quoteText } from '../../../sql/quote.ts';
import type { Session } from '../../../sql/session.ts';
import type { ByteRange } from '../../../stores/store.ts';
import { outsideRange } from '../../min-max.ts';
import { quotePath } from '../../paths.ts';
import type { InputColumn } from '../../schema/columns.ts';
import { type Footer, fileColumn } from './footer.ts';

export interface RowGroup extends ByteRange {
  readonly firstRow: number;
  readonly rows: number;
  /** Once decompressed. */
  readonly bytes: number;
  /** Its statistics show that no row can pass the filters. */
  readonly pruned: boolean;
  /** Where the columns that were asked for lie, and their Bloom filters, which DuckDB reads unasked. */
  readonly chunks: readonly ByteRange[];
}

interface Row {
  readonly rows: number;
  readonly bytes: number;
  readonly start: number;
  readonly end: number;
  readonly pruned: boolean | null;
  readonly chunks: readonly ByteRange[] | null;
}

/** Older writers do not state a Bloom filter's length. This is their default largest, and its header. */
const UNSTATED_BLOOM_BYTES = MB + KB;

/** `fetched` are the names, as the file spells them, of the columns whose chunks are wanted. */
export async function readRowGroups(
  session: Session,
  footer: Footer,
  fetched: readonly string[],
  columns: readonly InputColumn[],
  filters: readonly ScanFilter[],
): Promise<RowGroup[]> {
  const wanted = fetched.map(
    (name) => `path_in_schema = ${quoteText(name)} OR starts_with(path_in_schema, ${quoteText(`${name}, `)})`,
  );
  // DuckDB renames columns that differ only in case, and then its names are not the file's.
  const renamed = footer.storedNames.some((name) =>
    footer.storedNames.some(
      (other) => foldCase(name).startsWith(`${foldCase(other)}_`) && /_\d+$/.test(name) && !name.startsWith(other),
    ),
  );
  const query = (excluded: readonly string[]): Promise<Row[]> =>
    session.rows<Row>(`
      SELECT CAST(any_value(row_group_num_rows) AS DOUBLE) AS rows, CAST(sum(total_uncompressed_size) AS DOUBLE) AS bytes,
        min(first_byte) AS start, max(last_byte) AS "end", bool_or(${excluded.join(' OR ') || 'false'}) AS pruned,
        flatten(list(CASE WHEN bloom IS NULL THEN [pages] ELSE [pages, bloom_filter] END) FILTER (${renamed ? 'true' : wanted.join(' OR ') || 'false'})) AS chunks
      FROM (
        SELECT *, CAST(least(nullif(dictionary_page_offset, 0), nullif(data_page_offset, 0)) AS DOUBLE) AS first_byte,
          first_byte + total_compressed_size AS last_byte, {'start': first_byte, 'end': last_byte} AS pages,
          CAST(nullif(bloom_filter_offset, 0) AS DOUBLE) AS bloom,
          {'start': bloom, 'end': bloom + coalesce(bloom_filter_length, ${UNSTATED_BLOOM_BYTES})} AS bloom_filter
        FROM parquet_metadata(${quotePath(footer.file.path)}))
      GROUP BY row_group_id ORDER BY row_group_id`);
  const excluded = filters.flatMap((filter) => exclusion(footer, columns, filter) ?? []);
  // A constant that cannot be compared is for the query to complain of.
  const rows = await query(excluded).catch(() => query([]));
  let firstRow = 0;
  return rows.map((row) => {
    firstRow += row.rows;
    return {
      ...row,
      firstRow: firstRow - row.rows,
      pruned: row.pruned === true || row.rows === 0,
      chunks: row.chunks ?? [],
    };
  });
}

/** A condition on a column chunk's statistics under which no row of its group passes the filter. */
function exclusion(footer: Footer, columns: readonly InputColumn[], filter: ScanFilter): string | undefined {
  const column = columns.find((each) => foldCase(each.name) === foldCase(filter.column));
  const stored = column && fileColumn(footer, column);
  if (column?.origin !== 'file' || !stored?.asStored || stored.type !== column.type) return undefined;
  // DuckDB shows bytes that are not text as escapes, which sort differently.
  const bound = (text: string): string =>
    column.type === 'VARCHAR' ? `CASE WHEN NOT contains(${text}, '\\x') THEN ${text} END` : text;
  const outside = outsideRange(filter, column.type, bound('stats_min_value'), bound('stats_max_value'));
  return (
    outside &&
    `CASE WHEN path_in_schema = ${quoteText(stored.storedName ?? '')} AND type <> 'INT96' THEN ${outside} OR stats_null_count = row_group_num_rows END`
  );
}
