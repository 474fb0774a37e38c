import { z } from 'zod';
import { foldCase } from '../sql/names.ts';
import { check, sqlTypeSchema, syncFunctionSchema } from './check.ts';
import type { ResultOf, Shape, ValueOf } from './values.ts';

type RowOf<Reads> = [Reads] extends [undefined]
  ? // biome-ignore lint/suspicious/noExplicitAny: the columns are known only once the input is read
    Record<string, any>
  : { [Name in keyof Reads]: ValueOf<Reads[Name]> | null };

type ResultRow<Columns> = { readonly [Name in keyof Columns]: ResultOf<Columns[Name]> };

export interface MapReduceDefinition<Reads, Key, Value, Columns> {
  /** An input or an earlier table, by name, or a query. */
  readonly from: string;
  /** The columns that `map` is given, which also types its row. All of them, untyped, when left out. */
  readonly reads?: Reads;
  /** Gives any number of key-value pairs for one row. Keys and values are plain data. */
  readonly map: (row: RowOf<Reads>) => Iterable<readonly [Key, Value]> | undefined;
  /** Merges two values of one key, the earlier first, before the shuffle. It may be called for any pairs or none. */
  readonly combine?: (earlier: Value, later: Value) => Value;
  /** Called once for each key. `values` come in input order, and can be read once. It gives a row, many, or none. */
  readonly reduce: (
    key: Key,
    values: Iterable<Value>,
  ) => NoInfer<ResultRow<Columns> | Iterable<ResultRow<Columns>>> | undefined;
  /** The table's columns. */
  readonly columns: Columns;
  /** Its functions depend on more than their arguments, so an incremental run never reuses their results. */
  readonly volatile?: boolean;
}

/** A checked definition. */
export interface MapReduceTable {
  readonly kind: 'mapReduce';
  readonly from: string;
  readonly reads?: Shape;
  readonly map: (row: Record<string, unknown>) => unknown;
  readonly combine?: (earlier: unknown, later: unknown) => unknown;
  readonly reduce: (key: unknown, values: Iterable<unknown>) => unknown;
  readonly columns: Shape;
  readonly volatile?: boolean;
}

const shapeSchema = z.record(z.string().min(1), sqlTypeSchema).refine((shape) => {
  const names = Object.keys(shape);
  return new Set(names.map(foldCase)).size === names.length;
}, 'two names differ only in case, which SQL does not tell apart');

const definitionSchema = z.strictObject({
  from: z.string().min(1),
  reads: shapeSchema.optional(),
  map: syncFunctionSchema,
  combine: syncFunctionSchema.optional(),
  reduce: syncFunctionSchema,
  columns: shapeSchema.refine((shape) => Object.keys(shape).length > 0, 'a table needs a column'),
  volatile: z.boolean().optional(),
});

/**
 * A table computed by TypeScript functions. The types of keys and values follow from `map`.
 *
 * ```ts
 * counts: mapReduce({
 *   from: 'book',
 *   reads: { line: 'VARCHAR' },
 *   map: ({ line }) => line?.split(' ').map((word) => [word, 1]),
 *   combine: (a, b) => a + b,
 *   reduce: (word, counts) => ({ word, count: [...counts].reduce((a, b) => a + b) }),
 *   columns: { word: 'VARCHAR', count: 'BIGINT' },
 * })
 * ```
 */
export function mapReduce<Key, Value, const Columns extends Shape, const Reads extends Shape | undefined = undefined>(
  definition: MapReduceDefinition<Reads, Key, Value, Columns>,
): MapReduceTable {
  return { kind: 'mapReduce', ...check('mapReduce', definitionSchema, definition) } as MapReduceTable;
}
