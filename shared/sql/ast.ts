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
  readonly children: readonly ParsedExpression[];
  readonly filter: ParsedExpression | null;
  readonly order_bys: { readonly orders: readonly Order[] };
  readonly distinct: boolean;
  readonly is_operator: boolean;
  readonly export_state: boolean;
}

export interface WindowCall extends Tagged<'WINDOW'> {
  readonly function_name: string;
  readonly children: readonly ParsedExpression[];
  readonly partitions: readonly ParsedExpression[];
  readonly orders: readonly Order[];
  /** The ORDER BY among its arguments. */
  readonly arg_orders: readonly Order[];
  /** The ends of the frame, such as `UNBOUNDED_PRECEDING` or `EXPR_FOLLOWING_ROWS`. */
  readonly start: string;
  readonly end: string;
  readonly start_expr: ParsedExpression | null;
  readonly end_expr: ParsedExpression | null;
  /** Of `lag` and `lead`. */
  readonly offset_expr: ParsedExpression | null;
  readonly filter_expr: ParsedExpression | null;
  readonly exclude_clause: 'NO_OTHER' | 'CURRENT_ROW' | 'GROUP' | 'TIES';
  readonly ignore_nulls: boolean;
  readonly distinct: boolean;
}

export interface ParsedComparison extends Tagged<'COMPARISON'> {
  readonly left: ParsedExpression;
  readonly right: ParsedExpression;
}

export interface Subquery extends Tagged<'SUBQUERY'> {
  readonly subquery_type: 'SCALAR' | 'EXISTS' | 'ANY';
  readonly subquery: { readonly node: Query };
  readonly child: ParsedExpression | null;
  readonly comparison_type: string;
  /** Pintail's own: the values that a correlated subquery takes from the query around it. Its body has a hole for each. */
  readonly arguments?: readonly ParsedExpression[];
}

interface QualifiedName {
  readonly table: string;
  readonly column: string;
}

export interface Star extends Tagged<'STAR'> {
  readonly relation_name: string;
  readonly exclude_list: readonly string[];
  readonly qualified_exclude_list: readonly QualifiedName[];
  readonly replace_list: readonly { readonly key: string; readonly value: ParsedExpression }[];
  readonly rename_list: readonly { readonly key: QualifiedName; readonly value: string }[];
  readonly columns: boolean;
  readonly expr: ParsedExpression | null;
}

export type ParsedExpression =
  | ColumnRef
  | Constant
  | Call
  | WindowCall
  | ParsedComparison
  | Subquery
  | Star
  | (Tagged<'CONJUNCTION' | 'OPERATOR'> & { readonly children: readonly ParsedExpression[] })
  | (Tagged<'BETWEEN'> & {
      readonly input: ParsedExpression;
      readonly lower: ParsedExpression;
      readonly upper: ParsedExpression;
    })
  | (Tagged<'LAMBDA'> & { readonly lhs: ParsedExpression; readonly expr: ParsedExpression })
  | (Tagged<'CAST'> & { readonly child: ParsedExpression; readonly try_cast: boolean })
  | (Tagged<'COLLATE'> & { readonly child: ParsedExpression; readonly collation: string })
  | (Tagged<'PARAMETER'> & { readonly identifier: string })
  | (Tagged<'POSITIONAL_REFERENCE'> & { readonly index: number })
  | (Tagged<'CASE'> & { readonly case_checks: readonly { readonly when_expr: ParsedExpression }[] });

export interface Order {
  readonly type: 'ORDER_DEFAULT' | 'ASCENDING' | 'DESCENDING';
  readonly null_order: string;
  readonly expression: ParsedExpression;
}

export type Modifier =
  | { readonly type: 'DISTINCT_MODIFIER'; readonly distinct_on_targets: readonly ParsedExpression[] }
  | { readonly type: 'ORDER_MODIFIER'; readonly orders: readonly Order[] }
  | {
      readonly type: 'LIMIT_MODIFIER' | 'LIMIT_PERCENT_MODIFIER';
      readonly limit: ParsedExpression | null;
      readonly offset: ParsedExpression | null;
    };

export interface Sample {
  readonly sample_size: Constant['value'];
  readonly is_percentage: boolean;
  readonly method: string;
  readonly seed: number;
}

interface FromItem<Type extends string> {
  readonly type: Type;
  readonly alias: string;
  readonly sample: Sample | null;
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
  readonly condition: ParsedExpression | null;
  readonly join_type: string;
  readonly ref_type: string;
  readonly using_columns: readonly string[];
}

export interface TableFunction extends FromItem<'TABLE_FUNCTION'> {
  readonly function: Call;
  readonly with_ordinality: 'WITH_ORDINALITY' | 'WITHOUT_ORDINALITY';
}

/** One item of an IN list: values to pivot on, or the names of columns to unpivot, or an expression to unpivot. */
export interface PivotEntry {
  readonly values: readonly Constant['value'][];
  readonly star_expr: ParsedExpression | null;
  readonly alias: string;
}

export interface PivotColumn {
  readonly pivot_expressions: readonly ParsedExpression[];
  readonly entries: readonly PivotEntry[];
  readonly pivot_enum: string;
  /** Pintail's own: the subquery of `ON year IN (SELECT ...)`. */
  readonly values_query?: Query;
}

/** An UNPIVOT if it has no aggregates. */
export interface Pivot extends FromItem<'PIVOT'> {
  readonly source: TableRef;
  readonly aggregates: readonly ParsedExpression[];
  readonly pivots: readonly PivotColumn[];
  readonly groups: readonly string[];
  readonly unpivot_names: readonly string[];
  readonly include_nulls: boolean;
}

export type TableRef =
  | BaseTable
  | JoinRef
  | TableFunction
  | (FromItem<'SUBQUERY'> & { readonly subquery: { readonly node: Query } })
  | Pivot
  | (FromItem<'SHOW_REF'> & { readonly query: Query | null; readonly show_type: string })
  | FromItem<'EMPTY'>
  | (FromItem<'EXPRESSION_LIST'> & { readonly values: readonly (readonly ParsedExpression[])[] });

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
  readonly select_list: readonly ParsedExpression[];
  readonly from_table: TableRef;
  readonly where_clause: ParsedExpression | null;
  readonly group_expressions: readonly ParsedExpression[];
  readonly group_sets: readonly (readonly number[])[];
  readonly aggregate_handling: 'STANDARD_HANDLING' | 'FORCE_AGGREGATES';
  readonly having: ParsedExpression | null;
  readonly qualify: ParsedExpression | null;
  readonly sample: Sample | null;
}

export interface SetOperationNode extends QueryNode<'SET_OPERATION_NODE'> {
  readonly setop_type: 'UNION' | 'UNION_BY_NAME' | 'INTERSECT' | 'EXCEPT';
  readonly setop_all: boolean;
  readonly left: Query;
  readonly right: Query;
}

export type Query = Select | SetOperationNode | (QueryNode<'RECURSIVE_CTE_NODE'> & { readonly cte_name: string });
