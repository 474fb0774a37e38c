/** The one printer of expressions. Every operator is put in parentheses, so precedence never matters. */
import { type Expression, transform } from './expression.ts';
import { KEYWORD_FUNCTIONS } from './functions.ts';
import { quoteName } from './quote.ts';

type Printer<Kind> = (expression: Expression & { kind: Kind }, operands: readonly string[]) => string;

const PRINTERS: { readonly [Kind in Expression['kind']]: Printer<Kind> } = {
  column: ({ name }) => quoteName(name),
  literal: ({ sql }) => sql,
  comparison: ({ operator }, [left, right]) => `(${left} ${operator} ${right})`,
  and: (_, operands) => `(${operands.join(' AND ')})`,
  or: (_, operands) => `(${operands.join(' OR ')})`,
  not: (_, [operand]) => `(NOT ${operand})`,
  isNull: (_, [operand]) => `(${operand} IS NULL)`,
  isNotNull: (_, [operand]) => `(${operand} IS NOT NULL)`,
  in: (_, [value, ...list]) => `(${value} IN (${list.join(', ')}))`,
  between: (_, [value, min, max]) => `(${value} BETWEEN ${min} AND ${max})`,
  cast: ({ type }, [operand]) => `CAST(${operand} AS ${type})`,
  collate: ({ collation }, [operand]) => `(${operand} COLLATE ${quoteName(collation)})`,
  call: ({ name }, operands) =>
    `${/^[a-z_]\w*$/.test(name) && !KEYWORD_FUNCTIONS.has(name) ? name : quoteName(name)}(${operands.join(', ')})`,
  operator: ({ name }, [left, right]) => `(${left} ${name} ${right})`,
  template: ({ fragments }, operands) => fragments.map((text, index) => text + (operands[index] ?? '')).join(''),
};

export function print(expression: Expression): string {
  const operands = 'operands' in expression ? expression.operands.map(print) : [];
  return (PRINTERS[expression.kind] as Printer<Expression['kind']>)(expression, operands);
}

/** `tmax#7` is `tmax` to the user. */
export function displayName(name: string): string {
  return name.replace(/#\d+$/, '');
}

/** For people: bare column names, and no parentheses around the whole. */
export function display(expression: Expression, nameOf: (name: string) => string = displayName): string {
  const text = print(
    transform(expression, (part) => (part.kind === 'column' ? { kind: 'literal', sql: nameOf(part.name) } : undefined)),
  );
  return ['column', 'literal', 'cast', 'call', 'template'].includes(expression.kind) ? text : text.slice(1, -1);
}
