import { KB, MB } from '../../../bytes.ts';
import { required } from '../../../errors.ts';
import type { Expression } from '../../../sql/expression.ts';
import { allOf, raw } from '../../../sql/expression.ts';
import { foldCase, sameName } from '../../../sql/names.ts';
import { ordinalFamily, toOrdinal } from '../../../sql/ordinal.ts';
import { print } from '../../../sql/print.ts';
import { quoteText } from '../../../sql/quote.ts';
import type { Session } from '../../../sql/session.ts';
import type { ByteRange } from '../../../stores/store.ts';
import type { MinMax } from '../../min-max.ts';
import { ruledOut } from '../../min-max.ts';
import { quotePaths } from '../../paths.ts';
import type { InputColumn } from '../../schema/columns.ts';
import type { Zone } from '../format.ts';
import type { Footer } from './footer.ts';
import { fileColumn } from './footer.ts';

export interface RowGroup {
  /** Its first byte. */
  readonly start: number;
  readonly firstRow: number;
  readonly rows: number;
  /** Of the columns that were asked for, once decompressed. */
  readonly bytes: number;
  /** Its statistics show that no row can pass the filters. */
  readonly pruned: boolean;
  /** Where those columns lie, and their Bloom filters, which DuckDB reads unasked. */
  readonly chunks: readonly ByteRange[];
  /** For each of the keys that were asked for. */
  readonly zones: readonly (Zone | undefined)[];
}

export interface RowGroupQuestion {
  /** As the files spell them. */
  readonly fetched: readonly string[];
  /** Those that the filters may name. */
  readonly columns: readonly InputColumn[];
  readonly filters: readonly Expression[];
  readonly keys?: readonly string[];
  readonly withChunks?: boolean;
}

interface Row {
  readonly file: string;
  readonly rows: number;
  readonly bytes: number | null;
  readonly start: number;
  readonly pruned: boolean | null;
  readonly chunks?: readonly ByteRange[] | null;
  readonly zones: readonly ({ min: number | null; max: number | null; hasNulls: boolean } | null)[];
}

/** Older writers do not state a Bloom filter's length. This is their default largest, and its header. */
const UNSTATED_BLOOM_BYTES = MB + KB;

const CHUNKS = `
  CASE WHEN coalesce(bloom_filter_offset, 0) = 0 THEN [{'start': first_byte, 'end': first_byte + total_compressed_size}]
  ELSE [{'start': first_byte, 'end': first_byte + total_compressed_size}, {
    'start': CAST(bloom_filter_offset AS DOUBLE),
    'end': CAST(bloom_filter_offset + coalesce(bloom_filter_length, ${UNSTATED_BLOOM_BYTES}) AS DOUBLE)}] END`;

/** The row groups of each file, by one query. The files must have the same columns. */
export async function readRowGroups(
  session: Session,
  footers: readonly Footer[],
  { fetched, columns, filters, keys = [], withChunks }: RowGroupQuestion,
): Promise<RowGroup[][]> {
  const footer = required(footers[0], 'a footer');
  const isFetched = isRenamed(footer)
    ? 'true'
    : fetched
        .map((name) => `path_in_schema = ${quoteText(name)} OR starts_with(path_in_schema, ${quoteText(`${name}, `)})`)
        .join(' OR ') || 'false';
  const statisticsOf = (name: string): ColumnStatistics | undefined =>
    columnStatistics(
      footer,
      columns.find((column) => sameName(column.name, name)),
    );
  const zones = keys.map((key) => zoneOf(statisticsOf(key)));

  const query = (pruned: string): Promise<Row[]> =>
    session.rows<Row>(`
      SELECT file_name AS file, CAST(any_value(row_group_num_rows) AS DOUBLE) AS rows, min(first_byte) AS start,
        CAST(sum(total_uncompressed_size) FILTER (${isFetched}) AS DOUBLE) AS bytes, ${pruned} AS pruned,
        [${zones.join(', ')}] AS zones${withChunks ? `, flatten(list(${CHUNKS}) FILTER (${isFetched})) AS chunks` : ''}
      FROM (
        SELECT *, CAST(least(nullif(dictionary_page_offset, 0), nullif(data_page_offset, 0)) AS DOUBLE) AS first_byte
        FROM parquet_metadata(${quotePaths([...new Set(footers.map(({ file }) => file.path))])}))
      GROUP BY file_name, row_group_id ORDER BY row_group_id`);
  // A constant that cannot be compared is for the query to complain of.
  const rows = await query(ruledOut(allOf(filters), statisticsOf) ?? 'false').catch(() => query('false'));

  const byFile = new Map(footers.map(({ file }) => [file.path, [] as RowGroup[]]));
  for (const { file, bytes, pruned, chunks, zones, ...row } of rows) {
    const groups = required(byFile.get(file), `the footer of ${file}`);
    const last = groups.at(-1);
    groups.push({
      ...row,
      bytes: bytes ?? 0,
      firstRow: last ? last.firstRow + last.rows : 0,
      pruned: pruned === true || row.rows === 0,
      chunks: chunks ?? [],
      zones: zones.map((zone) =>
        zone?.min != null && zone.max !== null ? [zone.min, zone.max, zone.hasNulls] : undefined,
      ),
    });
  }
  return footers.map(({ file }) => byFile.get(file.path) ?? []);
}

/** DuckDB renames columns that differ only in case, and then its names are not the file's. */
function isRenamed({ storedNames }: Footer): boolean {
  return storedNames.some((name) =>
    storedNames.some(
      (other) => foldCase(name).startsWith(`${foldCase(other)}_`) && /_\d+$/.test(name) && !name.startsWith(other),
    ),
  );
}

type ColumnStatistics = MinMax & { readonly hasNulls: string };

/** Aggregates over a row group's column chunks. Undefined unless the file stores the column just as the input has it. */
function columnStatistics(footer: Footer, column: InputColumn | undefined): ColumnStatistics | undefined {
  const stored = column && fileColumn(footer, column);
  if (column?.origin !== 'file' || !stored?.asStored || stored.type !== column.type) return undefined;
  const of = (value: string): string =>
    `any_value(${value}) FILTER (path_in_schema = ${quoteText(stored.storedName ?? '')} AND type <> 'INT96')`;
  // Bytes that are not text are shown as escapes, which do not sort as the bytes do.
  const bound = (text: string): string =>
    of(column.type === 'VARCHAR' ? `CASE WHEN NOT contains(${text}, '\\x') THEN ${text} END` : text);
  return {
    type: column.type,
    min: bound('stats_min_value'),
    max: bound('stats_max_value'),
    allNull: of('stats_null_count = row_group_num_rows'),
    hasNulls: `coalesce(${of('stats_null_count')} > 0, true)`,
  };
}

function zoneOf(statistics: ColumnStatistics | undefined): string {
  if (!statistics || !ordinalFamily(statistics.type)) return 'NULL';
  const { type, min, max, hasNulls } = statistics;
  const ordinal = (text: string): string => print(toOrdinal(raw(`TRY_CAST(${text} AS ${type})`), type));
  return `{min: ${ordinal(min)}, max: ${ordinal(max)}, hasNulls: ${hasNulls}}`;
}
