/** Writes out `*`, `COLUMNS(...)` and the `unnest` of a struct, which all stand for several expressions. */

import type { Modifier, ParsedExpression, Select, Star, TableRef } from '../../sql/ast.ts';
import { call, columnRef, conjunction, constant, operator, STAR, select, subqueryRef } from '../../sql/build.ts';
import { foldCase, sameName } from '../../sql/names.ts';
import { parseType, type TypeTree } from '../../sql/types.ts';
import { contains, findIn, fingerprint, mapOperands, replaceIn } from '../../sql/walk.ts';
import type { Catalog } from './catalog.ts';
import { describeQuery } from './describe.ts';
import { typeOf } from './expressions.ts';
import { sortTargets } from './modifiers.ts';
import { findVisible, resolve, type Scope, type ScopeColumn } from './scope.ts';
import { requireKnown, Unsupported } from './unsupported.ts';

/** One item of a select list. `column` is set if it came from a star, and so needs no resolving. */
export interface Item {
  readonly expression: ParsedExpression;
  readonly column?: ScopeColumn;
}

/** One of the things that a star stands for. `source` is the name that a pattern is matched against. */
interface Match extends Item {
  readonly source: string;
}

const isStar = (part: ParsedExpression): part is Star => part.class === 'STAR';

export async function expandStars(catalog: Catalog, { select_list }: Select, scope: Scope): Promise<Item[]> {
  const items: Item[] = [];
  for (const expression of select_list) {
    for (const item of await expand(catalog, expression, scope))
      items.push(...((await expandUnnest(catalog, item.expression, scope)) ?? [item]));
  }
  return items;
}

/** `COLUMNS` in WHERE, ORDER BY and DISTINCT ON. */
export async function expandClauses(catalog: Catalog, node: Select, scope: Scope): Promise<Select> {
  const each = async (expression: ParsedExpression): Promise<ParsedExpression[]> =>
    contains(expression, isStar) ? (await expand(catalog, expression, scope)).map(expressionOf) : [expression];
  const modifiers: Modifier[] = [];
  for (const modifier of node.modifiers) {
    if (modifier.type === 'ORDER_MODIFIER' && sortTargets(modifier.orders, 1) === modifier.orders) {
      const orders = [];
      for (const order of modifier.orders)
        orders.push(...(await each(order.expression)).map((expression) => ({ ...order, expression })));
      modifiers.push({ ...modifier, orders });
    } else if (modifier.type === 'DISTINCT_MODIFIER') {
      const targets: ParsedExpression[] = [];
      for (const target of modifier.distinct_on_targets) targets.push(...(await each(target)));
      modifiers.push({ ...modifier, distinct_on_targets: targets });
    } else modifiers.push(modifier);
  }
  const where = node.where_clause;
  const conditions: ParsedExpression[] = [];
  for (const condition of where ? termsOf(where) : []) conditions.push(...(await each(condition)));
  return { ...node, modifiers, where_clause: where && conjunction('AND', conditions) };
}

function termsOf(condition: ParsedExpression): ParsedExpression[] {
  const isAnd = condition.class === 'CONJUNCTION' && condition.type === 'CONJUNCTION_AND';
  return isAnd ? condition.children.flatMap(termsOf) : [condition];
}

export function expressionOf({ expression, column }: Item): ParsedExpression {
  return column ? columnRef(column.column.name) : { ...expression, alias: '' };
}

export async function expand(catalog: Catalog, written: ParsedExpression, scope: Scope): Promise<Item[]> {
  if (!contains(written, isStar)) return [{ expression: written }];
  const expression = await unpack(catalog, written, scope);
  const stars = findIn([expression], isStar);
  const [star] = stars;
  if (!star) return [{ expression }];
  if (new Set(stars.map(fingerprint)).size > 1) throw new Unsupported('an expression has different stars');

  const all = await matchesOf(catalog, star, scope);
  // `* LIKE 'a%'` picks columns by name, as `COLUMNS('a.*')` does.
  const isPattern = !star.columns && star !== expression;
  const bare = { ...STAR, columns: star.columns, expr: star.expr };
  const picker = isPattern ? replaceIn(expression, (part) => (isStar(part) ? bare : undefined)) : bare;
  const matches = star.expr || isPattern ? await pick(catalog, { ...picker, alias: '' }, all) : all;
  if ((star === expression || isPattern) && !expression.alias) return matches;

  const aliases = new Map<string, string>();
  for (const { source } of expression.alias.includes('\\') ? matches : []) {
    const [named] = await describeQuery(catalog, select([{ ...picker, alias: expression.alias }], tableOf([source])))
      // A list of names fails for the others that it has, and has no groups to refer to.
      .catch(() => []);
    aliases.set(source, named?.name ?? source);
  }
  return matches.map((match) => {
    const value = isPattern
      ? expressionOf(match)
      : replaceIn(expression, (part) => (isStar(part) ? expressionOf(match) : undefined));
    const alias = aliases.get(match.source) ?? (expression.alias || match.expression.alias || match.source);
    return { expression: { ...value, alias } };
  });
}

/** `f(*COLUMNS(...))` gives `f` an argument for each column. */
async function unpack(catalog: Catalog, expression: ParsedExpression, scope: Scope): Promise<ParsedExpression> {
  const lists = new Map<ParsedExpression, ParsedExpression[]>();
  for (const part of findIn([expression], ({ type }) => type === 'OPERATOR_UNPACK')) {
    const [inner] = part.class === 'OPERATOR' ? part.children : [];
    const items = inner ? await expand(catalog, inner, scope) : [];
    lists.set(part, items.map(expressionOf));
  }
  const splice = (part: ParsedExpression): ParsedExpression => {
    if (lists.has(part)) throw new Unsupported('no rule covers *COLUMNS there');
    if (!('children' in part)) return mapOperands(part, splice);
    return { ...part, children: part.children.flatMap((child) => lists.get(child) ?? splice(child)) };
  };
  return lists.size > 0 ? splice(expression) : expression;
}

/** What the star gives before any pattern: a table's columns or a struct's fields, less EXCLUDE, with REPLACE and RENAME. */
async function matchesOf(catalog: Catalog, star: Star, scope: Scope): Promise<Match[]> {
  requireKnown(star);
  const { relation_name: table } = star;
  const columns = table ? scope.qualified.filter((column) => sameName(column.table, table)) : scope.visible;
  const count = (among: readonly ScopeColumn[], name: string): number =>
    among.filter((column) => sameName(column.name, name)).length;
  const namesMerged = [...star.qualified_exclude_list, ...star.rename_list.map(({ key }) => key)].some(
    (name) => name.table && count(scope.visible, name.column) < count(scope.qualified, name.column),
  );
  if (!table && namesMerged) throw new Unsupported('no rule covers * with a qualified USING column');

  const all: Match[] =
    columns.length > 0
      ? columns.map((column) => ({ source: column.name, expression: columnRef(column.name), column }))
      : await fieldsOf(catalog, table, scope);
  const isNamed = (match: Match, name: { table: string; column: string }): boolean =>
    sameName(name.column, match.source) && (!name.table || sameName(name.table, match.column?.table ?? table));
  const replaced = new Set<string>();
  return all
    .filter(({ source }) => !star.exclude_list.some((name) => sameName(name, source)))
    .filter((match) => !star.qualified_exclude_list.some((name) => isNamed(match, name)))
    .map((match) => {
      const replacement = star.replace_list.find(({ key }) => sameName(key, match.source));
      if (replacement && replaced.has(replacement.key)) throw new Unsupported('REPLACE names several columns');
      if (replacement) replaced.add(replacement.key);
      if (replacement) return { source: match.source, expression: { ...replacement.value, alias: replacement.key } };
      const alias = star.rename_list.find(({ key }) => isNamed(match, key))?.value ?? match.expression.alias;
      return { ...match, expression: { ...match.expression, alias } };
    });
}

async function fieldsOf(catalog: Catalog, name: string, scope: Scope): Promise<Match[]> {
  const struct = findVisible(scope, name)?.column;
  const type = struct && parseType((await typeOf(catalog, columnRef(struct.name))).type);
  if (!struct || type?.kind !== 'STRUCT') throw new Unsupported('no rule covers this form of *');
  return fields(columnRef(struct.name), type, 1).map((expression) => ({ source: expression.alias, expression }));
}

/** DuckDB says which names a pattern, list or lambda picks. */
async function pick(catalog: Catalog, picker: ParsedExpression, all: readonly Match[]): Promise<Match[]> {
  const names = [...new Map(all.map(({ source }) => [foldCase(source), source])).values()];
  const picked = await describeQuery(catalog, select([picker], tableOf(names)));
  const isPicked = ({ source }: Match): boolean => picked.some(({ name }) => sameName(name, source));
  if (names.length < all.length) return all.filter(isPicked);
  return picked.flatMap(({ name }) => all.filter(({ source }) => sameName(source, name)));
}

function tableOf(names: readonly string[]): TableRef {
  return subqueryRef(select(names.map((alias) => ({ ...constant(0), alias }))));
}

/** Undefined unless the item is an `unnest` that reaches a struct, and so gives a column for each field. */
async function expandUnnest(catalog: Catalog, item: ParsedExpression, scope: Scope): Promise<Item[] | undefined> {
  if (item.class !== 'FUNCTION' || !['unnest', 'unlist'].includes(item.function_name)) return undefined;
  const [value, ...options] = item.children;
  if (!value || contains(value, (part) => part.class === 'SUBQUERY')) return undefined;
  const typed = await (async () => typeOf(catalog, resolve(value, scope)))().catch((error) =>
    error instanceof Unsupported ? undefined : Promise.reject(error),
  );
  if (!typed) return undefined;

  let [type, depth, rows] = [parseType(typed.type), depthOf(options), value];
  let lists = 0;
  for (; type.kind === 'list' && depth > 0; depth--, lists++) type = type.item;
  if (type.kind !== 'STRUCT' || depth === 0) return undefined;
  if (lists > 0) rows = call('unnest', [value, { ...constant(lists), alias: 'max_depth' }]);
  return fields(rows, type, depth).map((expression) => ({ expression }));
}

function depthOf(options: readonly ParsedExpression[]): number {
  const valueOfOption = (name: string): unknown => {
    const option = options.find(({ alias }) => sameName(alias, name));
    const literal = option?.class === 'CAST' ? option.child : option;
    if (literal && literal.class !== 'CONSTANT') throw new Unsupported(`the ${name} of an unnest is not a literal`);
    return literal?.value.value;
  };
  return Number(valueOfOption('max_depth') ?? (['t', 1].includes(valueOfOption('recursive') as string) ? Infinity : 1));
}

function fields(struct: ParsedExpression, type: TypeTree, depth: number): ParsedExpression[] {
  if (type.kind !== 'STRUCT' || depth === 0) return [struct];
  return type.members.flatMap(({ name, type: member }, index) => {
    const whole = { ...struct, alias: '' };
    const field =
      name === undefined
        ? call('struct_extract_at', [whole, constant(index + 1)])
        : operator('STRUCT_EXTRACT', [whole, constant(name)]);
    return fields({ ...field, alias: name ?? `element${index + 1}` }, member, depth - 1);
  });
}
