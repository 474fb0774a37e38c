/**
 * The logical plan: what a job computes, before any thought of where, as relational operators in plain data.
 * Every column has a name that is unique in the job, such as `tmax#7`, so an expression means the same anywhere.
 */

import { required } from '../../errors.ts';
import type { Column } from '../../sql/column.ts';
import type { ComparisonOperator, Expression } from '../../sql/expression.ts';
import { ref } from '../../sql/expression.ts';
import type { AggregateCall, Assignment, SortKey, WindowFunction } from './calls.ts';

export type { AggregateCall, Assignment, SortKey };

/** A value to partition by, with the type and collation under which it is compared. */
export interface Key extends Omit<Column, 'name'> {
  readonly value: Expression;
}

export interface Equality {
  readonly left: Key;
  readonly right: Key;
  readonly nullsMatch: boolean;
}

/**
 * The value of a subquery for each row of the query around it, from those of its rows that meet the join's conditions.
 * `values` are the subquery's columns.
 */
export type Mark = { readonly column: Column; readonly values: readonly string[] } & (
  | { readonly test: 'exists' | 'scalar' }
  | {
      readonly test: 'any';
      readonly operand: Expression;
      readonly operator: ComparisonOperator;
      readonly equality?: Equality;
    }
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
  readonly predicates: readonly Expression[];
}

/** Adds columns. Like every operator, it passes on those of its input's that `columns` lists. */
export interface Project extends Unary<'project'> {
  readonly assignments: readonly Assignment[];
  /** It unnests, so its assignments decide how many rows there are. */
  readonly expands: boolean;
}

/** Joins each row to rows that are made from it alone: `FROM t, unnest(t.list)`. */
export interface Lateral extends Unary<'lateral'> {
  /** The whole join clause, as it follows the input in FROM. */
  readonly call: Expression;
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
  readonly assignments: readonly WindowFunction[];
}

export interface Join extends Operator<'join'> {
  readonly type: 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti' | 'mark';
  readonly left: Relation;
  readonly right: Relation;
  readonly conditions: readonly Expression[];
  readonly asOf?: boolean;
  /** The share of all pairs of rows that is expected to match, where the optimizer has worked it out. */
  readonly selectivity?: number;
  /** Set on a semi join that the physical planner adds only to drop rows early. Its right side is always broadcast. */
  readonly runtimeFilter?: { readonly selectivity: number };
  readonly mark?: Mark;
}

/** UNION ALL. Every input has the union's columns. */
export interface Union extends Operator<'union'> {
  readonly inputs: readonly Relation[];
}

/** INTERSECT or EXCEPT. Both sides have all of the `compared` columns. */
export interface SetOperation extends Operator<'setOperation'> {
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
export interface Fallback extends Operator<'fallback'> {
  readonly sql: string;
  readonly reason: string;
  /** Those that `sql` calls. */
  readonly functions: readonly string[];
  /** All that `sql` gives, in order. */
  readonly made: readonly Column[];
  readonly tables: readonly ({ readonly name: string } & Named)[];
}

/** A table that is not SQL, such as a k-means fit. The operator of that name binds, plans and executes it. */
export interface Extension<Spec = unknown> extends Unary<'extension'> {
  readonly operator: string;
  /** For the printed plan. */
  readonly description: string;
  /** The input's columns that it reads, besides those that it passes on. */
  readonly uses: readonly Column[];
  /** Known if its number of rows does not depend on the input's. */
  readonly maxRows?: number;
  /** Plain data of the operator's own. */
  readonly spec: Spec;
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
  | Union
  | SetOperation
  | Order
  | Extension
  | Fallback;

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

/** A table or CTE. */
export interface Definition {
  readonly id: string;
  readonly name: string;
  readonly relation: Relation;
}

export interface LogicalTable extends Named {
  readonly name: string;
  readonly columns: readonly Column[];
}

export interface LogicalPlan<Table extends LogicalTable = LogicalTable> {
  /** The tables to deliver. */
  readonly tables: readonly Table[];
  /** What `reference` operators read, each after those that it reads itself. */
  readonly shared: readonly Definition[];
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
  if (relation.kind !== 'fallback') return relation;
  return { ...relation, tables: relation.tables.map((table) => ({ ...table, relation: change(table.relation) })) };
}

/** The relation and all below it, down to scans and references. */
export function flatten(relation: Relation): Relation[] {
  return [relation, ...inputsOf(relation).flatMap(flatten)];
}

export function namesOf(columns: readonly Column[]): string[] {
  return columns.map((column) => column.name);
}

export function keyOf(column: Column): Key {
  return { value: ref(column), type: column.type, collation: column.collation };
}

/** The plan with each table's and definition's operators changed. */
export function mapRelations(plan: LogicalPlan, change: (relation: Relation) => Relation): LogicalPlan {
  return {
    tables: plan.tables.map((table) => ({ ...table, relation: change(table.relation) })),
    shared: plan.shared.map((definition) => ({ ...definition, relation: change(definition.relation) })),
  };
}

/** Changes every operator, inputs first. */
export function transformUp(relation: Relation, change: (relation: Relation) => Relation): Relation {
  return change(mapInputs(relation, (input) => transformUp(input, change)));
}

export function definitionOf({ shared }: Pick<LogicalPlan, 'shared'>, id: string): Definition {
  return required(
    shared.find((definition) => definition.id === id),
    `the definition of ${id}`,
  );
}
