/** What the names in an expression refer to, by DuckDB's rules. */

import type { Call, ColumnRef, ParsedExpression } from '../../sql/ast.ts';
import { call, columnRef, constant, operator } from '../../sql/build.ts';
import type { Column } from '../../sql/column.ts';
import { BARE_FUNCTIONS, INTROSPECTIVE, NAMES_ARGUMENTS, TAKES_LAMBDA } from '../../sql/functions.ts';
import { foldCase, sameName } from '../../sql/names.ts';
import { mapOperands } from '../../sql/walk.ts';
import type { Output } from './relation.ts';
import { requireKnown, Unsupported } from './unsupported.ts';

export interface ScopeColumn extends Output {
  readonly table: string;
}

export interface Scope {
  /** What `table.name` can reach. */
  readonly qualified: readonly ScopeColumn[];
  /** What `*` gives and a bare name can reach: a USING column is here once. */
  readonly visible: readonly ScopeColumn[];
  /** The select list's aliases, which a name falls back on. */
  readonly alias?: (name: string) => ParsedExpression | undefined;
  /** In a correlated subquery: the columns of the query around it, which it calls by their unique names. */
  readonly outer?: readonly Column[];
}

export function tableScope(table: string, outputs: readonly Output[]): Scope {
  const columns = outputs.map((output) => ({ ...output, table }));
  return { qualified: columns, visible: columns };
}

export function sideBySide(left: Scope, right: Scope): Scope {
  return { ...left, qualified: [...left.qualified, ...right.qualified], visible: [...left.visible, ...right.visible] };
}

export function findVisible(scope: Scope, name: string): ScopeColumn | undefined {
  return only(scope.visible.filter((column) => sameName(column.name, name)));
}

/** Replaces each name in the expression with the unique column, or the aliased expression, that it means. */
export function resolve(
  expression: ParsedExpression,
  scope: Scope,
  parameters: readonly string[] = [],
): ParsedExpression {
  requireKnown(expression);
  switch (expression.class) {
    case 'COLUMN_REF':
      if (parameters.includes(foldCase(expression.column_names[0] ?? ''))) return expression;
      return { ...resolveName(expression, scope), alias: expression.alias };
    case 'FUNCTION':
      return resolveCall(unchain(expression), scope, parameters);
    case 'POSITIONAL_REFERENCE': {
      const found = scope.qualified[expression.index - 1];
      if (!found) throw new Unsupported(`no rule covers #${expression.index} there`);
      return { ...columnRef(found.column.name), alias: expression.alias };
    }
    case 'STAR':
      throw new Unsupported('no rule covers * or COLUMNS there');
    default:
      return mapOperands(expression, (operand) => resolve(operand, scope, parameters));
  }
}

function resolveName(reference: ColumnRef, scope: Scope): ParsedExpression {
  const [first = '', ...rest] = reference.column_names;
  const [second = '', ...fields] = rest;
  if (columnByUniqueName(scope, first)) return extractFields(columnRef(first), rest);
  const inTable = only(scope.qualified.filter(({ table, name }) => sameName(table, first) && sameName(name, second)));
  if (inTable) return extractFields(columnRef(inTable.column.name), fields);

  const visible = findVisible(scope, first);
  if (visible) {
    const found = columnRef(visible.column.name);
    return rest.length === 0 ? { ...found, written: first } : extractFields(found, rest);
  }
  const row = rest.length === 0 ? scope.qualified.filter(({ table }) => sameName(table, first)) : [];
  if (row.length > 0) return structOf(row);
  const isAlias = rest.length === 0 || (rest.length === 1 && sameName(first, 'alias'));
  const aliased = isAlias ? scope.alias?.(second || first) : undefined;
  if (aliased) return aliased;
  if (BARE_FUNCTIONS.has(foldCase(first))) return reference;
  throw new Unsupported(`no rule covers the way that "${reference.column_names.join('.')}" is referred to`);
}

function columnByUniqueName({ qualified, visible, outer = [] }: Scope, name: string): Column | undefined {
  if (!name.includes('#')) return undefined;
  return [...[...qualified, ...visible].map(({ column }) => column), ...outer].find((column) => column.name === name);
}

/** A table's name, used as a value, is its row. */
function structOf(columns: readonly ScopeColumn[]): ParsedExpression {
  const fields = columns.map(({ name, column }) => ({ ...columnRef(column.name), alias: name }));
  return call('struct_pack', fields);
}

function resolveCall(call: Call, scope: Scope, parameters: readonly string[]): ParsedExpression {
  const name = call.function_name;
  if (INTROSPECTIVE.has(name) || call.export_state) throw new Unsupported(`no rule covers ${name}()`);
  return mapOperands(call, (operand) => {
    if (operand.class === 'LAMBDA' && TAKES_LAMBDA.has(name) && operand === call.children[1]) {
      const declared = operand.lhs.class === 'FUNCTION' ? operand.lhs.children : [operand.lhs];
      const names = declared.flatMap((part) => (part.class === 'COLUMN_REF' ? part.column_names.map(foldCase) : []));
      return { ...operand, expr: resolve(operand.expr, scope, [...parameters, ...names]) };
    }
    const written = NAMES_ARGUMENTS.has(name) && operand.class === 'COLUMN_REF' ? operand.column_names.at(-1) : '';
    const isMeant = ({ name, column }: ScopeColumn): boolean =>
      sameName(name, written ?? '') || column.name === written;
    const implied = [...scope.qualified, ...scope.visible].find(isMeant)?.name ?? written;
    const isTarget = name !== 'struct_pack' && name !== 'union_value' && operand === call.children[0];
    return { ...resolve(operand, scope, parameters), alias: operand.alias || (isTarget ? '' : (implied ?? '')) };
  });
}

/** `name.upper()` is parsed as a call in the schema `name`. */
export function unchain(call: Call): Call {
  if (['', 'main', 'pg_catalog', 'system'].includes(call.schema)) return call;
  const receiver = { ...columnRef(''), column_names: [call.catalog, call.schema].filter(Boolean) };
  return { ...call, catalog: '', schema: '', children: [receiver, ...call.children] };
}

function extractFields(value: ParsedExpression, fields: readonly string[]): ParsedExpression {
  return fields.reduce((struct, field) => operator('STRUCT_EXTRACT', [struct, constant(field)]), value);
}

function only(matches: readonly ScopeColumn[]): ScopeColumn | undefined {
  if (matches.length > 1) throw new Unsupported(`"${matches[0]?.name}" could mean several columns`);
  return matches[0];
}
