/** DuckDB's syntax tree, as `json_serialize_sql` gives it. Only the fields that Pintail reads are typed. */

interface Tagged<Class extends string> {
  readonly class: Class;
  readonly type: string;
  readonly alias: string;
}

export interface ColumnRef extends Tagged<'COLUMN_REF'> {
  readonly column_names: readonly string[];
  /** Pintail's own: the bare name that this was resolved from, which may yet turn out to mean an alias. */
  readonly written?: string;
}

export interface Constant extends Tagged<'CONSTANT'> {
  readonly value: {
    readonly type: { readonly id: string; readonly type_info: { readonly scale?: number } | null };
    readonly is_null: boolean;
    readonly value?: unknown;
  };
}

export interface Call extends Tagged<'FUNCTION'> {
  readonly function_name: string;
  readonly schema: string;
  readonly catalog: string;
  readonly children: readonly Expression[];
  readonly filter: Expression | null;
  readonly order_bys: { readonly orders: readonly Order[] };
  readonly distinct: boolean;
  readonly export_state: boolean;
}

export interface WindowCall extends Tagged<'WINDOW'> {
  readonly function_name: string;
  readonly partitions: readonly Expression[];
}

export interface Comparison extends Tagged<'COMPARISON'> {
  readonly left: Expression;
  readonly right: Expression;
}

export interface Subquery extends Tagged<'SUBQUERY'> {
  readonly subquery_type: 'SCALAR' | 'EXISTS' | 'ANY';
  readonly subquery: { readonly node: Query };
  readonly child: Expression | null;
  readonly comparison_type: string;
}

interface QualifiedName {
  readonly table: string;
  readonly column: string;
}

export interface Star extends Tagged<'STAR'> {
  readonly relation_name: string;
  readonly exclude_list: readonly string[];
  readonly qualified_exclude_list: readonly QualifiedName[];
  readonly replace_list: readonly { readonly key: string; readonly value: Expression }[];
  readonly rename_list: readonly { readonly key: QualifiedName; readonly value: string }[];
  readonly columns: boolean;
  readonly expr: Expression | null;
}

export type Expression =
  | ColumnRef
  | Constant
  | Call
  | WindowCall
  | Comparison
  | Subquery
  | Star
  | (Tagged<'CONJUNCTION' | 'OPERATOR'> & { readonly children: readonly Expression[] })
  | (Tagged<'BETWEEN'> & { readonly input: Expression; readonly lower: Expression; readonly upper: Expression })
  | (Tagged<'LAMBDA'> & { readonly lhs: Expression; readonly expr: Expression })
  | (Tagged<'CAST' | 'COLLATE'> & { readonly child: Expression })
  | (Tagged<'PARAMETER'> & { readonly identifier: string })
  | (Tagged<'POSITIONAL_REFERENCE'> & { readonly index: number })
  | Tagged<'CASE'>;

export interface Order {
  readonly type: 'ORDER_DEFAULT' | 'ASCENDING' | 'DESCENDING';
  readonly null_order: string;
  readonly expression: Expression;
}

export type Modifier =
  | { readonly type: 'DISTINCT_MODIFIER'; readonly distinct_on_targets: readonly Expression[] }
  | { readonly type: 'ORDER_MODIFIER'; readonly orders: readonly Order[] }
  | { readonly type: 'LIMIT_MODIFIER'; readonly limit: Expression | null; readonly offset: Expression | null }
  | { readonly type: 'LIMIT_PERCENT_MODIFIER' };

interface FromItem<Type extends string> {
  readonly type: Type;
  readonly alias: string;
  readonly sample: unknown;
  readonly column_name_alias?: readonly string[];
}

export interface BaseTable extends FromItem<'BASE_TABLE'> {
  readonly catalog_name: string;
  readonly schema_name: string;
  readonly table_name: string;
  readonly at_clause: unknown;
}

export interface JoinRef extends FromItem<'JOIN'> {
  readonly left: TableRef;
  readonly right: TableRef;
  readonly condition: Expression | null;
  readonly join_type: string;
  readonly ref_type: string;
  readonly using_columns: readonly string[];
}

export interface TableFunction extends FromItem<'TABLE_FUNCTION'> {
  readonly function: Call;
}

export type TableRef =
  | BaseTable
  | JoinRef
  | TableFunction
  | (FromItem<'SUBQUERY'> & { readonly subquery: { readonly node: Query } })
  | (FromItem<'PIVOT'> & { readonly source: TableRef })
  | (FromItem<'SHOW_REF'> & { readonly query: Query | null })
  | FromItem<'EMPTY'>
  | FromItem<'EXPRESSION_LIST'>;

export interface Cte {
  readonly key: string;
  readonly value: { readonly aliases: readonly string[]; readonly query: { readonly node: Query } };
}

interface QueryNode<Type extends string> {
  readonly type: Type;
  readonly modifiers: readonly Modifier[];
  readonly cte_map: { readonly map: readonly Cte[] };
}

export interface Select extends QueryNode<'SELECT_NODE'> {
  readonly select_list: readonly Expression[];
  readonly from_table: TableRef;
  readonly where_clause: Expression | null;
  readonly group_expressions: readonly Expression[];
  readonly group_sets: readonly (readonly number[])[];
  readonly aggregate_handling: 'STANDARD_HANDLING' | 'FORCE_AGGREGATES';
  readonly having: Expression | null;
  readonly qualify: Expression | null;
  readonly sample: unknown;
}

export interface SetOperation extends QueryNode<'SET_OPERATION_NODE'> {
  readonly setop_type: 'UNION' | 'UNION_BY_NAME' | 'INTERSECT' | 'EXCEPT';
  readonly setop_all: boolean;
  readonly left: Query;
  readonly right: Query;
}

export type Query = Select | SetOperation | (QueryNode<'RECURSIVE_CTE_NODE'> & { readonly cte_name: string });
