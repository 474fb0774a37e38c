import { UsageError } from '../../errors.ts';
import type { ParsedExpression } from '../../sql/ast.ts';
import { sameName } from '../../sql/names.ts';
import type { Json } from '../../sql/quote.ts';

export type Params = Readonly<Record<string, Json | undefined>>;

/** The value of a literal, a `$parameter`, or a list or struct of them. Undefined for anything that needs computing. */
export function literalOf(expression: ParsedExpression, params: Params): Json | undefined {
  switch (expression.class) {
    case 'CONSTANT': {
      const { type, value } = expression.value;
      return typeof value === 'object' || type.id === 'DECIMAL' ? undefined : (value as Json | undefined);
    }
    case 'CAST': {
      // The parser writes `true` as CAST('t' AS BOOLEAN).
      const text = literalOf(expression.child, params);
      const { cast_type } = expression as { cast_type?: { id: string } };
      return cast_type?.id === 'BOOLEAN' && (text === 't' || text === 'f') ? text === 't' : undefined;
    }
    case 'COLUMN_REF':
      // DuckDB takes a bare or double-quoted word for text here, as in read_csv("a.csv", types = {n: INTEGER}).
      return expression.column_names.join('.');
    case 'PARAMETER': {
      const name = expression.identifier;
      const key = Object.keys(params).find((other) => sameName(other, name));
      if (key === undefined) throw new UsageError(`$${name} has no value. Give one with --param ${name}=VALUE.`);
      return params[key];
    }
    case 'OPERATOR':
      return expression.type === 'ARRAY_CONSTRUCTOR' ? listOf(expression.children, params) : undefined;
    case 'FUNCTION': {
      const { function_name, children } = expression;
      const values = ['list_value', 'struct_pack'].includes(function_name) ? listOf(children, params) : undefined;
      if (!values || function_name === 'list_value') return values;
      return Object.fromEntries(children.map(({ alias }, index) => [alias, values[index] ?? null]));
    }
    default:
      return undefined;
  }
}

function listOf(items: readonly ParsedExpression[], params: Params): Json[] | undefined {
  const values = items.map((item) => literalOf(item, params));
  return values.includes(undefined) ? undefined : (values as Json[]);
}
