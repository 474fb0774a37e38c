import { allNodes, isExpression, isQuery, isTableRef, type Node } from '../../sql/walk.ts';

/** No rule covers this SQL. The query block around it falls back to running as written, in one task, and the message says why. */
export class Unsupported extends Error {}

const words = (text: string): ReadonlySet<string> => new Set(text.split(' '));

/** The fields that the rules were written against. A parser that adds one must not have it ignored. */
const KNOWN_FIELDS: Readonly<Record<string, ReadonlySet<string>>> = {
  'query SELECT_NODE': words(
    'select_list from_table where_clause group_expressions group_sets aggregate_handling having sample qualify',
  ),
  'query SET_OPERATION_NODE': words('setop_type setop_all left right'),
  'from BASE_TABLE': words('catalog_name schema_name table_name at_clause'),
  'from JOIN': words(
    'left right condition join_type ref_type using_columns delim_flipped duplicate_eliminated_columns',
  ),
  'from EXPRESSION_LIST': words('expected_names expected_types values'),
  'from SHOW_REF': words('catalog_name schema_name table_name query show_type'),
  'from PIVOT': words('source aggregates pivots groups unpivot_names include_nulls'),
  'from SUBQUERY': words('subquery'),
  'from TABLE_FUNCTION': words('function with_ordinality'),
  BETWEEN: words('input lower upper'),
  CASE: words('case_checks else_expr'),
  CAST: words('child cast_type try_cast'),
  COLLATE: words('child collation'),
  COLUMN_REF: words('column_names written'),
  COMPARISON: words('left right'),
  CONJUNCTION: words('children'),
  CONSTANT: words('value'),
  FUNCTION: words('function_name schema catalog children filter order_bys distinct is_operator export_state'),
  LAMBDA: words('lhs expr'),
  OPERATOR: words('children'),
  POSITIONAL_REFERENCE: words('index'),
  STAR: words('relation_name exclude_list qualified_exclude_list replace_list rename_list columns expr'),
  SUBQUERY: words('subquery_type subquery child comparison_type arguments'),
  WINDOW: words(
    'function_name schema catalog children partitions orders start end start_expr end_expr offset_expr default_expr ' +
      'ignore_nulls filter_expr exclude_clause distinct arg_orders',
  ),
};

const COMMON_FIELDS = {
  query: words('type modifiers cte_map'),
  from: words('type alias sample column_name_alias'),
  expression: words('class type alias'),
};

/** Throws `Unsupported` for a query, FROM item or expression of an unknown kind, or with an unknown field. */
export function requireKnown(node: object): void {
  const family = isExpression(node) ? 'expression' : isQuery(node) ? 'query' : 'from';
  const kind = isExpression(node) ? node.class : `${family} ${(node as Node).type}`;
  const fields = KNOWN_FIELDS[kind];
  if (!fields) throw new Unsupported(`no rule covers ${kind}`);
  const unknown = Object.keys(node).find((field) => !fields.has(field) && !COMMON_FIELDS[family].has(field));
  if (unknown) throw new Unsupported(`no rule covers the "${unknown}" of ${kind}`);
  if ((node as Node).sample) throw new Unsupported('no rule covers a sample there');
}

/** The inputs, tables and CTEs that it reads but does not define. Every CTE has a unique name by now. */
export function tablesRead(root: object): string[] {
  const nodes = allNodes(root);
  const defined = nodes.flatMap((node) => (isQuery(node) ? node.cte_map.map.map((cte) => cte.key) : []));
  const read = nodes.flatMap((node) => (isTableRef(node) && node.type === 'BASE_TABLE' ? [node.table_name] : []));
  return read.filter((name) => !defined.includes(name));
}

export function readsTables(root: object): boolean {
  return tablesRead(root).length > 0;
}
