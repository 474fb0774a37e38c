import type { ReaderOptions } from '../job/reader-options.ts';
import type { Field, Shape } from './shape.ts';
import type { TableField } from './table.ts';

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
  /** Parquet: the schema that a table's log or a catalog declares, to which each file's columns are mapped. */
  readonly table?: readonly TableField[];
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

export interface Declaration {
  readonly name: string;
  readonly type?: string;
}

/** Reader options once checked, each in one form. */
export interface Options extends Omit<ReaderOptions, 'null' | 'columns' | 'types' | 'filename'> {
  readonly null?: readonly string[];
  readonly columns?: readonly Declaration[];
  readonly types?: readonly Declaration[];
  readonly filename?: string;
}

export interface Layout {
  readonly dialect: Dialect;
  readonly header: boolean;
  /** The lines above the header, or above the first row if there is none. */
  readonly preamble: number;
  /** The lines above the first row. */
  readonly skipLines: number;
  /** The column that each field belongs to. */
  readonly names: readonly string[];
}

/** An empty string means that there is no such character. */
export interface Dialect {
  readonly delimiter: string;
  readonly quote: string;
  readonly escape: string;
  readonly comment: string;
  readonly trim: boolean;
}
