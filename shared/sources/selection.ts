import type { Reader } from '../protocol/reader.ts';
import type { Scan } from '../protocol/source.ts';
import { foldCase } from '../sql/names.ts';
import { isChecked } from './formats/rows/bad-values.ts';
import { columnsOf, type InputColumn } from './schema/columns.ts';

/** A scan's columns, by where their values come from. */
export interface Selection {
  readonly inFiles: readonly InputColumn[];
  readonly inPaths: readonly InputColumn[];
  /** Whether a row is set aside must not depend on the query, so then every declared type is checked. */
  readonly checked: readonly InputColumn[];
  /** Look out for columns that no file has shown yet. Headers tell them for nothing, but JSON only at a price. */
  readonly wide: boolean;
}

export function selectionOf(reader: Reader, scan: Scan): Selection {
  const all = columnsOf(reader);
  const names = new Set(scan.columns.map(foldCase));
  const used = all.filter(({ name }) => names.has(foldCase(name)));
  return {
    inFiles: used.filter(({ origin }) => origin === 'file'),
    inPaths: used.filter(({ origin }) => origin !== 'file'),
    checked: (reader.options.badRows === 'skip' ? all : used).filter((column) => isChecked(reader, column)),
    wide: !reader.options.columns && (reader.format !== 'json' || scan.star === true || used.length === all.length),
  };
}
