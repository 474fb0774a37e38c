/**
 * What a job computes, before any thought of where: relational operators over SQL expressions, as plain data.
 * Every column has a name that is unique in the job, such as `tmax#7`, so an expression means the same anywhere.
 */
import type { Settings } from '../../operators/kmeans/pass.ts';
import type { ScanFilter } from '../../protocol/source.ts';
import type { Column } from '../../sql/column.ts';
import { quoteName } from '../../sql/quote.ts';

export interface Formula {
  readonly sql: string;
  /** The columns that it reads. */
  readonly uses: readonly string[];
  /** Like `random()`: it must be evaluated once for each row, where it was written. */
  readonly volatile: boolean;
}

export interface Assignment {
  readonly column: Column;
  readonly value: Formula;
}

/** A value to partition by, with the type and collation under which it is compared. */
export interface Key extends Omit<Column, 'name'> {
  readonly value: Formula;
}

export interface Equality {
  readonly left: Key;
  readonly right: Key;
  readonly nullsMatch: boolean;
}

export interface Predicate extends Formula {
  /** Set if it equates two expressions over columns. */
  readonly equality?: Equality;
  /** What it says of its only column, for skipping row groups. */
  readonly bounds?: readonly NonNullable<ScanFilter['comparison']>[];
}

/** How an aggregate is computed in two steps. */
export interface AggregateSplit {
  /** Aggregates over each task's rows. */
  readonly partials: readonly Assignment[];
  /** Aggregates over the partials, by the name that `finish` knows them by. */
  readonly merges: Readonly<Record<string, string>>;
  readonly finish: string;
}

export interface AggregateCall extends Assignment {
  readonly name: string;
  readonly split: AggregateSplit | undefined;
  readonly ignoresDuplicates: boolean;
}

export interface SortKey {
  readonly column: Column;
  readonly direction: `${'ASC' | 'DESC'} NULLS ${'FIRST' | 'LAST'}`;
}

/** The value of a subquery for each row of the query around it. `values` are the subquery's columns. */
export type Mark = { readonly column: Column; readonly values: readonly string[] } & (
  | { readonly test: 'exists' | 'scalar' }
  | { readonly test: 'any'; readonly operand: Formula; readonly operator: string; readonly equality?: Equality }
);

interface Operator<Kind extends string> {
  readonly kind: Kind;
  readonly columns: readonly Column[];
}

interface Unary<Kind extends string> extends Operator<Kind> {
  readonly input: Relation;
}

export interface ScanRelation extends Operator<'scan'> {
  readonly id: string;
  readonly source: string;
  /** The source's name for each column. */
  readonly names: Readonly<Record<string, string>>;
}

/** A table or CTE. One that is used twice is computed once; the others are inlined. */
export interface Reference extends Operator<'reference'> {
  readonly definition: string;
}

export interface Filter extends Unary<'filter'> {
  readonly predicates: readonly Predicate[];
}

/** Adds columns. Like every operator, it passes on those of its input's that `columns` lists. */
export interface Project extends Unary<'project'> {
  readonly assignments: readonly Assignment[];
  /** It unnests, so its assignments decide how many rows there are. */
  readonly expands: boolean;
}

/** Joins each row to the result of a table function of that row: `FROM t, unnest(t.list)`. */
export interface Lateral extends Unary<'lateral'> {
  readonly call: Formula;
  readonly made: readonly Column[];
}

export interface Aggregate extends Unary<'aggregate'> {
  /** Undefined for an aggregate over the whole input, which gives a row even for none. */
  readonly groups: readonly Column[] | undefined;
  readonly calls: readonly AggregateCall[];
}

export interface Window extends Unary<'window'> {
  /** Keys that all of its functions partition by. */
  readonly partition: readonly Key[];
  readonly assignments: readonly Assignment[];
}

export interface Join extends Operator<'join'> {
  readonly type: 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti' | 'mark';
  readonly left: Relation;
  readonly right: Relation;
  readonly conditions: readonly Predicate[];
  readonly asOf?: boolean;
  readonly mark?: Mark;
}

/** UNION ALL. Every input has the union's columns. */
export interface Concat extends Operator<'concat'> {
  readonly inputs: readonly Relation[];
}

/** INTERSECT or EXCEPT. Both sides have all of the `compared` columns. */
export interface Compare extends Operator<'compare'> {
  readonly operator: string;
  readonly compared: readonly Column[];
  readonly left: Relation;
  readonly right: Relation;
}

/** ORDER BY, LIMIT and OFFSET, in any combination. */
export interface Order extends Unary<'order'> {
  readonly keys: readonly SortKey[];
  readonly limit: number | undefined;
  readonly offset: number;
}

/** SQL that no rule covers. It runs as it was written, in one task. */
export interface Verbatim extends Operator<'verbatim'> {
  readonly sql: string;
  readonly reason: string;
  /** All that `sql` gives, in order. */
  readonly made: readonly Column[];
  readonly tables: readonly ({ readonly name: string } & Named)[];
}

/** Rows that a job's `map` and `reduce` make. */
export interface MapReduce extends Unary<'mapReduce'> {
  readonly table: string;
  /** The row that `map` is given. */
  readonly outputs: readonly Output[];
  /** All that `reduce` gives, in order. */
  readonly made: readonly Column[];
}

/** A k-means fit. Operators that have the same one share its stages. */
export interface Clustering {
  readonly input: Relation;
  readonly features: readonly Column[];
  readonly settings: Settings;
}

/** The input's rows, each with its cluster. */
export interface Clusters extends Operator<'clusters'>, Clustering {
  readonly cluster: Column;
}

export interface Centers extends Operator<'centers'>, Clustering {
  /** The cluster, the mean of each feature, and the size. */
  readonly made: readonly Column[];
}

export type Relation =
  | ScanRelation
  | Reference
  | Filter
  | Project
  | Lateral
  | Aggregate
  | Window
  | Join
  | Concat
  | Compare
  | Order
  | MapReduce
  | Clusters
  | Centers
  | Verbatim;

/** A column under the name that the user knows it by. */
export interface Output {
  readonly name: string;
  readonly column: Column;
}

/** A relation as a query gives it: its columns named and in order. */
export interface Named {
  readonly relation: Relation;
  readonly outputs: readonly Output[];
}

export function inputsOf(relation: Relation): readonly Relation[] {
  const inputs: Relation[] = [];
  mapInputs(relation, (input) => {
    inputs.push(input);
    return input;
  });
  return inputs;
}

export function mapInputs(relation: Relation, change: (input: Relation) => Relation): Relation {
  if ('input' in relation) return { ...relation, input: change(relation.input) };
  if ('inputs' in relation) return { ...relation, inputs: relation.inputs.map((input) => change(input)) };
  if ('left' in relation) return { ...relation, left: change(relation.left), right: change(relation.right) };
  if (relation.kind !== 'verbatim') return relation;
  return { ...relation, tables: relation.tables.map((table) => ({ ...table, relation: change(table.relation) })) };
}

/** The relation and all below it, down to scans and references. */
export function flatten(relation: Relation): Relation[] {
  return [relation, ...inputsOf(relation).flatMap(flatten)];
}

export function namesOf(columns: readonly Column[]): string[] {
  return columns.map((column) => column.name);
}

export function formulaOf({ name }: Column): Formula {
  return { sql: quoteName(name), uses: [name], volatile: false };
}

export function keyOf(column: Column): Key {
  return { value: formulaOf(column), type: column.type, collation: column.collation };
}

/** Whether all that the formula reads is among the columns. */
export function readsOnly(formula: Formula, columns: readonly Column[]): boolean {
  return formula.uses.every((name) => columns.some((column) => column.name === name));
}
