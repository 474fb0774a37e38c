import type { Dialect, Layout, Reader } from '../../../protocol/reader.ts';
import { afterLines } from '../../bytes/chunks.ts';
import { positionName } from '../../schema/names.ts';
import { CTRL_A, hasCtrlA, tryDialect } from './dialect.ts';
import { RowScanner } from './scanner.ts';
import { arrange } from './table-layout.ts';

/** Whether a file that begins with these lines follows Hive's rules. Spark's `.csv` files may have Ctrl-A, but with CSV's. */
export function isHiveText({ options, layout }: Reader, file: string, lines: readonly string[]): boolean {
  if (options.format === 'hive' || layout?.standard === 'hive') return true;
  if (layout || options.quote || /\.csv(\.\w+)?$/i.test(file)) return false;
  return options.delimiter === undefined ? hasCtrlA(lines.slice(options.skip)) : options.delimiter === CTRL_A;
}

/** Hive's text has no quotes, padding, titles or comments, and every line is a row. Undefined if there is none. */
export function hiveLayout(reader: Reader, file: string, head: Buffer): Layout | undefined {
  const { options, layout: usual } = reader;
  const { delimiter = CTRL_A, quote = '', escape: mark = '', comment = '', trim = false, skip = 0 } = options;
  const dialect: Dialect = { delimiter, quote, escape: mark, escapesAnywhere: mark !== '', comment, trim };
  const rows = head.subarray(afterLines(head, skip));
  const scanner = new RowScanner(dialect).load(rows);
  if (rows.length <= 1 || !scanner.next()) return undefined;

  const declared = options.columns?.map(({ name }) => name);
  // With a table's declared columns, Hive pads short rows and ignores extra fields.
  const minFields = options.format === 'hive' && declared ? 1 : undefined;
  if ((options.header ?? options.format !== 'hive') && scanner.filled() > 0) {
    const { layout } = arrange({ ...reader, options: { ...options, skip } }, file, tryDialect(rows, dialect), skip);
    if (layout.header) return { ...layout, standard: 'hive', minFields };
  }
  const known = declared ?? usual?.names;
  const length = minFields && declared ? declared.length : scanner.count;
  const names = Array.from({ length }, (_, index) => known?.[index] ?? positionName(index, length));
  return { dialect, header: false, preamble: skip, skipLines: skip, names, standard: 'hive', minFields };
}
