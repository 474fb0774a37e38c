/** The SQL that reads a run of files as the input's columns. */
import { required } from '../../../errors.ts';
import type { Reader } from '../../../protocol/reader.ts';
import { quoteName } from '../../../sql/quote.ts';
import { quotePaths } from '../../paths.ts';
import type { InputColumn } from '../../schema/columns.ts';
import { convert } from '../../schema/convert.ts';
import type { Selection } from '../../selection.ts';
import { partitionValue } from '../../tables/partitions.ts';
import { isBad } from '../rows/bad-values.ts';
import { exactCast } from './cast.ts';
import { type Footer, fileColumn } from './footer.ts';
import { hides, type Run } from './runs.ts';

/** The files of a run have one schema, so the first stands for all. */
function firstOf({ footers }: Run): Footer {
  return required(footers[0], 'the first file of a run');
}

/** The columns whose declared type is not the stored one. They are read strictly, by way of their text. */
export function recastColumns(run: Run, { checked }: Selection): InputColumn[] {
  return checked.filter((column) => (fileColumn(firstOf(run), column) ?? column).type !== column.type);
}

/** Each row's place, the text of the recast columns as `v0`, `v1`, ..., and the scan's columns as they are stored. */
export function rawRows(run: Run, selection: Selection): string {
  const footer = firstOf(run);
  const value = (column: InputColumn): string => fileColumn(footer, column)?.value ?? 'NULL';
  const values = [
    `${run.index} + ${run.footers.length > 1 ? 'file_index' : 0} AS file`,
    `${hides(footer, 'file_row_number') ? 0 : 'file_row_number + 1'} AS line`,
    'false AS malformed',
    ...recastColumns(run, selection).map((column, index) => `CAST(${value(column)} AS VARCHAR) AS v${index}`),
    ...selection.inFiles.map((column, index) => `${value(column)} AS stored${index}`),
  ];
  const conditions = [
    ...(run.rows ? [`file_row_number >= ${run.rows.from} AND file_row_number < ${run.rows.to}`] : []),
    ...(footer.live ? [footer.live.sql] : []),
  ];
  const estimate = run.estimatedRows ? `, explicit_cardinality = ${Math.ceil(run.estimatedRows)}` : '';
  return `SELECT ${values.join(', ')}
    FROM read_parquet(${quotePaths(run.footers.map(({ file }) => file.path))}, hive_partitioning = false${estimate})
    ${conditions.length > 0 ? `WHERE ${conditions.join(' AND ')}` : ''}`;
}

export function typedRows(reader: Reader, run: Run, selection: Selection): string {
  const recast = recastColumns(run, selection);
  const parts = run.footers.map(({ file }) => file.part);
  const constant = (column: InputColumn): string => partitionValue(reader, parts, column, `file - ${run.index}`);
  const inFile = (column: InputColumn, index: number): string => {
    const stored = fileColumn(firstOf(run), column);
    if (!stored) return constant(column);
    if (recast.includes(column)) return convert(reader, column, `v${recast.indexOf(column)}`);
    // Declared as text, bytes that are not UTF-8 are shown as escapes.
    if (column.declared && stored.type === 'BLOB' && column.type === 'VARCHAR')
      return `coalesce(TRY(decode(stored${index})), CAST(stored${index} AS VARCHAR))`;
    return exactCast(`stored${index}`, stored.type, column.type);
  };
  const values = [
    ...selection.inFiles.map((column, index) => `${inFile(column, index)} AS ${quoteName(column.name)}`),
    ...selection.inPaths.map((column) => `${constant(column)} AS ${quoteName(column.name)}`),
  ];
  const rows =
    reader.options.badRows === 'skip' && recast.length > 0
      ? `SELECT * FROM (${rawRows(run, selection)}) WHERE NOT (${isBad(reader, recast)}) OFFSET 0`
      : rawRows(run, selection);
  return `SELECT ${values.join(', ') || 'NULL AS unused'} FROM (${rows})`;
}
