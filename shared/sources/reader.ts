import type { ByteRange, StoredObject } from '../stores/store.ts';
import type { Layout } from './formats/csv/layout.ts';
import type { Options } from './parse-options.ts';
import type { Field, Shape } from './schema/shape.ts';

export type Format = 'csv' | 'json' | 'parquet' | 'text';

/** `any` is the slower way, which copes with every mix of arrays, lines and indented records. */
export type Framing = 'array' | 'lines' | 'any';

/** All that a task must know of an input to read a share of it. Plain data. */
export interface Reader {
  readonly input: string;
  readonly format: Format;
  readonly options: Options;
  /** The columns that the files have shown so far, in order of appearance. */
  readonly fields: readonly Field[];
  /** The columns that Hive folders give. */
  readonly folders: readonly Field[];
  /** The parts of each declared list or struct type, by type. */
  readonly nested: Readonly<Record<string, Shape>>;
  /** CSV: how the first file is laid out. It settles what a short or odd file leaves open. */
  readonly layout?: Layout;
  readonly framing?: Framing;
  /** What the options or the sample say of `1,234` and `03/04/2020`, for columns that do not say it themselves. */
  readonly decimal?: '.' | ',';
  readonly dateOrder?: 'dmy' | 'mdy';
  /** Check the values of rows that the query's filter drops, too. */
  readonly checkAll: boolean;
}

/** An object, or the rows (in Parquet, the row groups) that start within a range of it. */
export interface Part extends StoredObject {
  readonly range?: ByteRange;
  /** In a zip: the one file to read. */
  readonly member?: string;
}

/** How an error tells the way out. */
export function optionHint(reader: Pick<Reader, 'input'>, key: string, value: string): string {
  const setting = `${reader.input}.${key}=${value}`;
  return `--option ${/^[\p{L}\p{N}_.,:=%/-]+$/u.test(setting) ? setting : `'${setting.replaceAll("'", `'\\''`)}'`}`;
}
