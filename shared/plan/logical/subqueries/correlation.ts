/**
 * Finds what a subquery takes from the query around it, and makes those values its arguments:
 *
 *   (SELECT max(y) + sum(t.x) FROM u WHERE k = t.k)   becomes   (SELECT max(y) + $0 FROM u WHERE k = $1) of sum(t.x), t.k
 *
 * The arguments are ordinary operands of the outer query, so they are resolved, grouped and aggregated like any other.
 * DuckDB decides which names are outer ones: it binds the subquery alone, and points at each name that it cannot find.
 */

import { required } from '../../../errors.ts';
import type { ParsedExpression, Query, Subquery } from '../../../sql/ast.ts';
import { columnRef } from '../../../sql/build.ts';
import type { Column } from '../../../sql/column.ts';
import { holeName } from '../../../sql/convert.ts';
import { isAggregate, NAMES_ARGUMENTS } from '../../../sql/functions.ts';
import { sameName } from '../../../sql/names.ts';
import { parseExpression, parseWithPositions, printQuery, withoutPositions } from '../../../sql/parse.ts';
import { quoteText } from '../../../sql/quote.ts';
import { NULL_TYPE } from '../../../sql/types.ts';
import type { Node } from '../../../sql/walk.ts';
import { allNodes, fingerprint, isExpression, isQuery, mapNodes, namesIn, replaceNodes } from '../../../sql/walk.ts';
import { typedNull } from '../../../sql/wire.ts';
import type { Catalog } from '../catalog.ts';
import { typeOf } from '../expressions.ts';
import { resolve, type Scope, unchain } from '../scope.ts';
import { Unsupported } from '../unsupported.ts';

/** A query with a hole for each argument. */
export interface Parameterized {
  readonly body: Query;
  readonly arguments: readonly ParsedExpression[];
}

/** Gives the tree with the arguments of each of its outermost subqueries found. */
export async function findArguments<T extends object>(catalog: Catalog, root: T, scope: Scope): Promise<T> {
  const isSubquery = (node: object): node is Subquery => isExpression(node) && node.class === 'SUBQUERY';
  const subqueries = new Set<Subquery>();
  const collect = (node: Node): Node => {
    if (!isSubquery(node)) return mapNodes(node, collect);
    subqueries.add(node);
    return node;
  };
  const { root: same } = mapNodes({ root }, collect);
  if (subqueries.size === 0) return same;

  const found = new Map<object, Subquery>();
  for (const subquery of subqueries) {
    const { body, arguments: values } = await parameterize(catalog, subquery.subquery.node, scope);
    const child = subquery.child && (await findArguments(catalog, subquery.child, scope));
    found.set(subquery, { ...subquery, child, subquery: { ...subquery.subquery, node: body }, arguments: values });
  }
  return replaceNodes({ root }, (node) => found.get(node)).root;
}

export async function parameterize(catalog: Catalog, query: Query, scope: Scope): Promise<Parameterized> {
  const standIns = new StandIns(catalog, scope);
  let body = query;
  const names = namesIn(query);
  for (const { name } of (scope.outer ?? []).filter((column) => names.has(column.name))) {
    const standIn = await standIns.for(columnRef(name));
    body = replaceNodes(body, (node) => (isColumn(node, name) ? { ...standIn, alias: node.alias } : undefined));
  }
  for (;;) {
    body = await standIns.forAggregatesIn(body);
    const sql = await printQuery(catalog.session, body);
    const position = await unboundPosition(catalog, sql);
    if (position === undefined) return standIns.toHoles(body);
    body = withoutPositions(await replaceAt(await parseWithPositions(catalog.session, sql), position, standIns));
  }
}

/** The body with these columns in its holes. */
export function withColumns<T extends object>(body: T, columns: readonly Column[]): T {
  const names = new Map(columns.map(({ name }, index) => [holeName(index), name]));
  return replaceNodes(body, (node) => {
    const name = isExpression(node) && node.class === 'COLUMN_REF' && names.get(node.column_names[0] ?? '');
    return name ? { ...node, column_names: [name] } : undefined;
  });
}

/** Under `GROUP BY year(day)`, a subquery that has `year(t.day)` must take the year, since the day is gone. */
export function withKeysAsArguments(subquery: Subquery, keys: readonly ParsedExpression[]): Subquery {
  const given = subquery.arguments ?? [];
  const argumentAt = (node: Node): ParsedExpression | undefined =>
    given.find((_, index) => isColumn(node, holeName(index)));
  const wanted = new Set(keys.map(fingerprint));
  const values: ParsedExpression[] = [];
  const body = replaceNodes(subquery.subquery, (node) => {
    if (!isExpression(node) || !allNodes(node).some(argumentAt)) return undefined;
    const value = replaceNodes(node, argumentAt);
    if (!argumentAt(node) && !wanted.has(fingerprint(value))) return undefined;
    return { ...columnRef(holeName(values.push({ ...value, alias: '' }) - 1)), alias: node.alias };
  });
  return { ...subquery, subquery: body, arguments: values };
}

function isColumn(node: Node, name: string): boolean {
  return isExpression(node) && node.class === 'COLUMN_REF' && node.column_names[0] === name;
}

const OUTER_NAME = /^Referenced (table|column)|does not have a column|cannot contain aggregates|nested/;

/** Where DuckDB finds a name or an aggregate that belongs to an outer query. Undefined if the query binds. */
async function unboundPosition(catalog: Catalog, sql: string): Promise<number | undefined> {
  const [row] = await catalog.session.rows<{ error: [string | null, string | null, string | null] }>(
    `SELECT json_extract_string(json_serialize_plan(${quoteText(sql)}), ['error_type', 'error_message', 'position']) AS error`,
  );
  const [type, message, position] = row?.error ?? [];
  if (type !== 'binder' && type !== 'catalog') return undefined;
  if (position && OUTER_NAME.test(message ?? '')) return Number(position);
  throw new Unsupported(`a subquery does not stand on its own (${message?.split('\n')[0]})`);
}

/** Puts a stand-in in place of the name, the receiver of `name.upper()` or the aggregate that starts there. */
async function replaceAt(tree: Query, position: number, standIns: StandIns): Promise<Query> {
  const nodes = allNodes(tree);
  const there = nodes.flatMap((node) => (isExpression(node) && node.query_location === position ? [node] : []));
  const target = there.find((part) => part.class === 'COLUMN_REF') ?? there.find((part) => part.class === 'FUNCTION');
  const chained = target?.class === 'FUNCTION' && unchain(target) !== target ? unchain(target) : undefined;
  if (!target || (target.class === 'FUNCTION' && !chained && !isAggregate(target)))
    throw new Unsupported('it is unclear what a subquery takes from the query around it');

  const standIn = await standIns.for(withoutPositions(chained?.children[0] ?? target));
  const replacement = chained
    ? { ...chained, children: [standIn, ...chained.children.slice(1)] }
    : { ...standIn, alias: target.alias || impliedAlias(nodes, target) };
  return replaceNodes(tree, (node) =>
    node.query_location === position && node.class === target.class ? replacement : undefined,
  );
}

/** A column that is selected, or packed into a struct, lends its name, which a stand-in must be given. */
function impliedAlias(nodes: readonly Node[], target: ParsedExpression): string {
  if (target.class !== 'COLUMN_REF') return '';
  const name = target.column_names.at(-1) ?? '';
  for (const node of nodes) {
    if (isExpression(node) && node.class === 'FUNCTION' && NAMES_ARGUMENTS.has(node.function_name)) {
      const isTarget = node.function_name !== 'struct_pack' && node.children[0] === target;
      if (node.children.includes(target) && !isTarget) return name;
    } else if (isQuery(node) && node.type === 'SELECT_NODE' && node.select_list.includes(target)) {
      const isBare = (part: Node): boolean =>
        isExpression(part) && part.class === 'COLUMN_REF' && sameName(part.column_names.join('.'), name);
      if (target.column_names.length > 1 && allNodes(node.modifiers).some(isBare))
        throw new Unsupported(`"${name}" could mean several columns`);
      return name;
    }
  }
  return '';
}

/** While the search goes on, each outer value is a NULL of its type, with a mark that survives printing and parsing. */
class StandIns {
  readonly #catalog: Catalog;
  readonly #scope: Scope;
  readonly #values: ParsedExpression[] = [];

  constructor(catalog: Catalog, scope: Scope) {
    this.#catalog = catalog;
    this.#scope = scope;
  }

  async for(written: ParsedExpression): Promise<ParsedExpression> {
    const value = replaceNodes({ ...written, alias: '' }, (node) => this.#valueOf(node));
    const { type } = await typeOf(this.#catalog, resolve(value, this.#scope));
    const known = this.#values.findIndex((other) => fingerprint(other) === fingerprint(value));
    const mark = quoteText(holeName(known >= 0 ? known : this.#values.push(value) - 1));
    const sql = `CASE WHEN ${mark} IS NULL THEN ${type === NULL_TYPE ? 'NULL' : typedNull(type)} END`;
    return parseExpression(this.#catalog.session, sql);
  }

  /** An aggregate of outer values alone is an aggregate of the outer query. */
  async forAggregatesIn(body: Query): Promise<Query> {
    if (this.#values.length === 0) return body;
    const replacements = new Map<object, ParsedExpression>();
    for (const node of allNodes(body)) {
      if (!isExpression(node) || !isAggregate(node) || namesIn(node).size > 0) continue;
      const parts = allNodes(node);
      if (parts.some((part) => this.#valueOf(part)) && !parts.some(isQuery))
        replacements.set(node, { ...(await this.for(node)), alias: node.alias });
    }
    return replaceNodes(body, (node) => replacements.get(node));
  }

  toHoles(marked: Query): Parameterized {
    const used: number[] = [];
    const body = replaceNodes(marked, (node) => {
      const index = this.#indexOf(node);
      if (index < 0) return undefined;
      if (!used.includes(index)) used.push(index);
      return { ...columnRef(holeName(used.indexOf(index))), alias: node.alias };
    });
    return { body, arguments: used.map((index) => required(this.#values[index], 'an argument')) };
  }

  #valueOf(node: Node): ParsedExpression | undefined {
    const value = this.#values[this.#indexOf(node)];
    return value && { ...value, alias: String(node.alias) };
  }

  #indexOf(node: Node): number {
    const test = isExpression(node) && node.class === 'CASE' ? node.case_checks[0]?.when_expr : undefined;
    const mark = test?.class === 'OPERATOR' ? test.children[0] : undefined;
    return mark?.class === 'CONSTANT' ? this.#values.findIndex((_, index) => holeName(index) === mark.value.value) : -1;
  }
}
