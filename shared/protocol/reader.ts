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
export interface Options extends Omit<ReaderOptions, 'null' | 'columns' | 'types' | 'filename' | 'version'> {
  readonly null?: readonly string[];
  readonly columns?: readonly Declaration[];
  readonly types?: readonly Declaration[];
  readonly filename?: string;
  readonly version?: string;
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
  /** The header as the file has it, to be known again further down. */
  readonly headerRow?: readonly string[];
  /** The header is not just text above text, so no row of data can equal it. */
  readonly sureHeader?: boolean;
  /** Set if a row may have from this many fields to any number. Missing ones are NULL, and extra ones ignored. */
  readonly minFields?: number;
  readonly standard?: Standard;
}

/** A kind of file with rules of its own. `log` is a log of no known format. */
export type Standard = 'hive' | 'log' | 'pattern' | 'alb' | 'alb-connections' | 'nlb' | 'elb' | 's3' | 'vpc' | 'w3c';

/** An empty string means that there is no such character. */
export interface Dialect {
  readonly delimiter: string;
  readonly quote: string;
  readonly escape: string;
  readonly comment: string;
  readonly trim: boolean;
  /** The escape character also counts outside quotes, and before a delimiter or a line break. */
  readonly escapesAnywhere?: boolean;
  /** The file has shown no quoting, so a quote that cannot be the start of a quoted value is text. */
  readonly strayQuotes?: boolean;
  /** Fields are found as in an access log. */
  readonly log?: boolean;
  /** Fields are the groups of this regular expression. */
  readonly pattern?: string;
}
