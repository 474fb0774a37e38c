/** Fills in the templates of an aggregate's state for one call. */
import { required } from '../../../errors.ts';
import type { Call, ParsedExpression } from '../../../sql/ast.ts';
import type { Expression } from '../../../sql/expression.ts';
import { ref, sql } from '../../../sql/expression.ts';
import { contains } from '../../../sql/walk.ts';
import type { AggregateSplit, Assignment } from '../calls.ts';
import type { Catalog } from '../catalog.ts';
import { describeSql } from '../describe.ts';
import { asColumn, assign, overNoRows, toExpressions } from '../expressions.ts';
import type { Relation } from '../relation.ts';
import { directionOf } from '../sort-keys.ts';
import { ORDERED_STATES, STATES } from './aggregate-states.ts';
import { dependsOnOrder, ignoresDuplicates } from './aggregate-traits.ts';
import type { Splitter, State, Usage } from './state.ts';

/** What `@name` stands for in a template. */
export type Operands = Map<string, Expression>;

export function fill(text: string, operands: Operands): Expression {
  const pieces = text.split(/@((?:\w+\.)?\w+)/);
  return sql(
    pieces.filter((_, index) => index % 2 === 0),
    ...pieces.flatMap((key, index) => (index % 2 ? required(operands.get(key), key) : [])),
  );
}

export async function usageOf(
  catalog: Catalog,
  input: Relation,
  { children, filter, order_bys: { orders } }: Call,
  type: string,
): Promise<{ usage: Usage; operands: Operands }> {
  const parts = [
    ...children.map((part, index) => ({ key: `arg${index}`, part })),
    ...orders.map(({ expression }, index) => ({ key: `order${index}`, part: expression })),
    ...(filter ? [{ key: 'filter', part: filter }] : []),
  ];
  const values = await toExpressions(
    catalog,
    parts.map(({ part }) => part),
    input.columns,
  );
  const usage: Usage = {
    args: children.map((_, index) => `@arg${index}`),
    orders: orders.map((order, index) => ({ value: `@order${index}`, direction: directionOf(order) })),
    type,
    async argType() {
      const column = children[0] && asColumn(catalog, children[0]);
      return required(column ?? (await describeSql(catalog, overNoRows(catalog, values.slice(0, 1))))[0], 'a type')
        .type;
    },
    over(call, where) {
      const conditions = [filter && '@filter', where].filter(Boolean).join(' AND ');
      return conditions ? `${call} FILTER (WHERE ${conditions})` : call;
    },
  };
  return { usage, operands: new Map(parts.map(({ key }, index) => [key, required(values[index], key)])) };
}

/** Gives each partial a column, and adds those to the operands. */
export async function bindPartials(catalog: Catalog, { partials }: State, operands: Operands): Promise<Assignment[]> {
  const keys = Object.keys(partials);
  const values = Object.values(partials).map((text) => fill(text, operands));
  const assignments = await assign(catalog, values, keys);
  for (const [index, { column }] of assignments.entries()) operands.set(required(keys[index], 'a key'), ref(column));
  return assignments;
}

/** Names each merge, and adds it to the operands as `@prefix.key`. */
export function bindMerges(
  catalog: Catalog,
  { merges }: State,
  operands: Operands,
  prefix: string,
): AggregateSplit['merges'] {
  const named = Object.entries(merges).map(([key, merge]) => {
    const name = catalog.uniqueName(key);
    operands.set(`${prefix}.${key}`, ref({ name }));
    return [name, fill(typeof merge === 'string' ? merge : merge.by.rows(merge.of), operands)];
  });
  return Object.fromEntries(named);
}

export async function splitWith(
  splitter: Splitter | undefined,
  catalog: Catalog,
  input: Relation,
  call: Call,
  type: string,
): Promise<AggregateSplit | undefined> {
  if (!splitter) return undefined;
  const { usage, operands } = await usageOf(catalog, input, call, type);
  const state = await splitter(usage);
  if (!state) return undefined;
  const partials = await bindPartials(catalog, state, operands);
  const merges = bindMerges(catalog, state, operands, 'merged');
  return { partials, merges, finish: fill(state.finish, operands) };
}

/** `type` is that of the result. */
export async function splitCall(
  catalog: Catalog,
  input: Relation,
  call: Call,
  type: string,
): Promise<AggregateSplit | undefined> {
  const { function_name: name, children, order_bys } = call;
  if ((call.distinct && !ignoresDuplicates(call)) || call.export_state) return undefined;
  // The values of `min(x, n)` are merged in a list, which knows no collation.
  if (children.length > 1 && type.endsWith('[]') && hasCollation(catalog, call)) return undefined;
  // To order a floating-point sum is to ask for its very last digit.
  const ordered = order_bys.orders.length > 0 && (dependsOnOrder(name) || type === 'DOUBLE');
  return splitWith((ordered ? ORDERED_STATES : STATES)[name], catalog, input, call, type);
}

export function hasCollation(catalog: Catalog, expression: ParsedExpression): boolean {
  return contains(expression, (part) => part.class === 'COLLATE' || !!asColumn(catalog, part)?.collation);
}
