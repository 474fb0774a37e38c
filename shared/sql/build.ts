import type { BaseTable, Call, ColumnRef, Constant, ParsedExpression, Query, Select, Star, TableRef } from './ast.ts';

export function columnRef(name: string): ColumnRef {
  return { class: 'COLUMN_REF', type: 'COLUMN_REF', alias: '', column_names: [name] };
}

export function constant(value: string | number): Constant {
  const type = { id: typeof value === 'string' ? 'VARCHAR' : 'INTEGER', type_info: null };
  return { class: 'CONSTANT', type: 'VALUE_CONSTANT', alias: '', value: { type, is_null: false, value } };
}

export function castText(text: string, type: Constant['value']['type']): ParsedExpression {
  return castTo(constant(text), type);
}

export function asText(value: ParsedExpression): ParsedExpression {
  return castTo(value, { id: 'VARCHAR', type_info: null });
}

function castTo(child: ParsedExpression, type: Constant['value']['type']): ParsedExpression {
  const cast = { class: 'CAST', type: 'OPERATOR_CAST', alias: '', child } as const;
  return { ...cast, cast_type: type, try_cast: false } as ParsedExpression;
}

export function operator(type: string, children: readonly ParsedExpression[]): ParsedExpression {
  return { class: 'OPERATOR', type, alias: '', children };
}

export function equals(left: ParsedExpression, right: ParsedExpression): ParsedExpression {
  return { class: 'COMPARISON', type: 'COMPARE_EQUAL', alias: '', left, right };
}

export function conjunction(type: 'AND' | 'OR', children: readonly ParsedExpression[]): ParsedExpression {
  const [only] = children;
  if (only && children.length === 1) return only;
  return { class: 'CONJUNCTION', type: `CONJUNCTION_${type}`, alias: '', children };
}

export function call(name: string, children: readonly ParsedExpression[]): Call {
  const plain = { schema: '', catalog: '', filter: null, distinct: false, is_operator: false, export_state: false };
  const order_bys = { type: 'ORDER_MODIFIER', orders: [] };
  return { class: 'FUNCTION', type: 'FUNCTION', alias: '', function_name: name, children, order_bys, ...plain };
}

export const STAR: Star = {
  class: 'STAR',
  type: 'STAR',
  alias: '',
  relation_name: '',
  exclude_list: [],
  qualified_exclude_list: [],
  replace_list: [],
  rename_list: [],
  columns: false,
  expr: null,
};

export function baseTable(name: string): BaseTable {
  const plain = { alias: '', sample: null, catalog_name: '', schema_name: '', at_clause: null, column_name_alias: [] };
  return { type: 'BASE_TABLE', table_name: name, ...plain };
}

export function select(items: readonly ParsedExpression[], from?: TableRef): Select {
  return {
    type: 'SELECT_NODE',
    modifiers: [],
    cte_map: { map: [] },
    select_list: items,
    from_table: from ?? { type: 'EMPTY', alias: '', sample: null },
    where_clause: null,
    group_expressions: [],
    group_sets: [],
    aggregate_handling: 'STANDARD_HANDLING',
    having: null,
    qualify: null,
    sample: null,
  };
}

export function subqueryRef(node: Query, alias = '', names: readonly string[] = []): TableRef {
  return { type: 'SUBQUERY', alias, sample: null, subquery: { node }, column_name_alias: names };
}

export function unionAll(left: Query, right: Query): Query {
  const plain = { modifiers: [], cte_map: { map: [] } };
  return { type: 'SET_OPERATION_NODE', ...plain, setop_type: 'UNION', setop_all: true, left, right };
}
