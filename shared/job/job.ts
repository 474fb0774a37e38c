import type { z } from 'zod';
import type { Column } from '../sql/column.ts';
import type { Chart } from './charts/chart.ts';
import type { SqlFunction } from './define-function.ts';
import type { CentersTable, KMeansTable } from './kmeans.ts';
import type { MapReduceTable } from './map-reduce.ts';
import type { ReaderOptions } from './reader-options.ts';

export interface InputDefinition extends ReaderOptions {
  readonly description?: string;
  /** An absent input is missing from `TableContext.inputs`; if it declares `columns`, SQL sees an empty table. */
  readonly optional?: boolean;
  /**
   * Makes the input a folder of different tables. `f1: { tables: { races: { file: 'races.csv' } } }` is read as
   * `f1.races`. `file` is a name or glob within the folder; each table adds to the input's reader options.
   */
  readonly tables?: Readonly<Record<string, ReaderOptions & { readonly file: string }>>;
}

export interface OutputDefinition {
  /** Columns that become Hive folders. */
  readonly partitionBy?: readonly string[];
}

/**
 * SQL, or another kind of table, over the inputs and the earlier tables. It may take an input's name, and hides that
 * input from later tables.
 */
export type TableDefinition = string | MapReduceTable | KMeansTable | CentersTable;

export interface TableContext<Params = unknown> {
  readonly params: Params;
  /** The inputs that were given, by the name that SQL knows them by. */
  readonly inputs: Readonly<Record<string, { readonly columns: readonly Column[] } | undefined>>;
}

/** In order of definition. A table that is `undefined` is left out of the run. */
export type Tables = Readonly<Record<string, TableDefinition | undefined>>;

export interface JobDefinition<Params extends z.ZodObject = z.ZodObject> {
  readonly name: string;
  /** One line, shown by `pintail jobs`. */
  readonly description?: string;
  /** Each is `$name` in SQL. Text from the command line is converted to the type that the schema asks for. */
  readonly params?: Params;
  readonly inputs?: readonly string[] | Readonly<Record<string, InputDefinition>>;
  /** By the name that SQL calls them. */
  readonly functions?: Readonly<Record<string, SqlFunction>>;
  readonly tables: Tables | ((context: TableContext<z.output<Params>>) => Tables);
  /** The tables that a run delivers. All of them when left out. */
  readonly outputs?: readonly string[] | Readonly<Record<string, OutputDefinition>>;
  /** Drawn by `pintail ui` and `pintail report`. */
  readonly charts?: readonly Chart[];
}

/** A checked definition, with each shorthand written out. */
export interface Job {
  /** Of the compiled code, for a job that was loaded from a file. */
  readonly digest?: string;
  readonly name: string;
  readonly description: string;
  readonly params: z.ZodObject;
  readonly inputs: Readonly<Record<string, InputDefinition>>;
  readonly functions: Readonly<Record<string, SqlFunction>>;
  readonly tables: (context: TableContext) => Tables;
  readonly outputs: Readonly<Record<string, OutputDefinition>> | undefined;
  readonly charts: readonly Chart[];
}
