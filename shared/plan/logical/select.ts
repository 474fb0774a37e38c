import { required } from '../../errors.ts';
import type { ParsedExpression, Select } from '../../sql/ast.ts';
import { columnRef } from '../../sql/build.ts';
import type { Column } from '../../sql/column.ts';
import { isAggregate } from '../../sql/functions.ts';
import { sameName } from '../../sql/names.ts';
import { contains, fingerprint } from '../../sql/walk.ts';
import { groupingOf } from './aggregates/grouping.ts';
import { distinct } from './build.ts';
import type { Catalog } from './catalog.ts';
import { compute } from './expressions.ts';
import { bindFrom, type Rows } from './from.ts';
import { firstOfEach, positionOf, readModifiers, sortKey, sortTargets } from './modifiers.ts';
import { conjunctsOf } from './predicates.ts';
import type { Selected } from './query.ts';
import type { Relation } from './relation.ts';
import { resolve, type Scope } from './scope.ts';
import { expandClauses, expandStars, type Item } from './stars.ts';
import { findArguments } from './subqueries/correlation.ts';
import {
  type Domain,
  domainColumnsOf,
  groupWithin,
  orderWithin,
  partitionedBy,
  withDomainFor,
} from './subqueries/domain.ts';
import { applyConditions, extractSubqueries } from './subqueries/subqueries.ts';
import { Unsupported } from './unsupported.ts';
import { extractWindows } from './windows/windows.ts';

/** Takes a SELECT block apart in the order in which SQL evaluates its clauses. `domain` is set if it is correlated. */
export async function bindSelect(catalog: Catalog, written: Select, domain?: Domain): Promise<Selected> {
  return bindSelectOver(catalog, await bindFrom(catalog, written.from_table, domain), written, domain);
}

/** All that follows the block's FROM clause. */
export async function bindSelectOver(
  catalog: Catalog,
  from: Rows,
  written: Select,
  domain?: Domain,
): Promise<Selected> {
  const { node, items, scope, selected } = await resolveBlock(catalog, written, from.scope);
  const modifiers = readModifiers(node);
  const orders = sortTargets(modifiers.orders, items.length);

  // What ORDER BY and DISTINCT ON need beyond the select list is computed with it.
  let values = [...selected];
  const indexOf = (target: ParsedExpression): number => {
    const value = resolveTarget(target, items, selected, scope);
    const index =
      typeof value === 'number' ? value : values.findIndex((other) => fingerprint(other) === fingerprint(value));
    return index >= 0 || typeof value === 'number' ? index : values.push(value) - 1;
  };
  const sorted = orders.map((order) => ({ order, index: indexOf(order.expression) }));
  const distinctOn = modifiers.distinctOn?.map(indexOf);

  const conditions = (clause: ParsedExpression | null): ParsedExpression[] =>
    conjunctsOf(clause && resolve(clause, scope));
  const where = (input: Relation, all: readonly ParsedExpression[]): Promise<Relation> =>
    applyConditions(catalog, withDomainFor(all, input, domain), all);
  let relation = await where(from.relation, conditions(node.where_clause));
  let qualify = conditions(node.qualify);

  const aggregates = [...values, ...qualify].some((value) => contains(value, isAggregate));
  if (aggregates || node.having || node.group_sets.length > 0 || node.aggregate_handling === 'FORCE_AGGREGATES') {
    const grouping = groupingOf(catalog, node, selected, scope, conditions(node.having));
    const { having } = grouping;
    const grouped = await groupWithin(catalog, relation, grouping, [...values, ...qualify, ...having], domain);
    relation = await where(grouped.relation, having.map(grouped.rewrite));
    [values, qualify] = [values.map(grouped.rewrite), qualify.map(grouped.rewrite)];
  }

  relation = withDomainFor([values, qualify], relation, domain);
  const within = domainColumnsOf(relation, domain);
  const late = [...values, ...qualify].map((value) => partitionedBy(within, value));
  const marked = await extractSubqueries(catalog, relation, late, (subquery) => !contains(subquery, isWindow));
  const windowed = await extractWindows(catalog, marked.relation, marked.expressions);
  const last = await extractSubqueries(catalog, windowed.relation, windowed.expressions);
  relation = await where(last.relation, last.expressions.slice(values.length));
  const computed = await compute(catalog, relation, last.expressions.slice(0, values.length));

  const columnAt = (index: number): Column => required(computed.columns[index], 'a selected column');
  const columns = computed.columns.slice(0, selected.length);
  const keys = sorted.map(({ order, index }) => sortKey(order, columnAt(index)));
  relation = computed.relation;
  if (distinctOn?.length) relation = firstOfEach(catalog, relation, [...within, ...distinctOn.map(columnAt)], keys);
  else if (distinctOn) {
    // As in DuckDB, a sort key that is not selected comes from the first of the equal rows.
    const on = [...within, ...columns];
    relation = values.length > selected.length ? firstOfEach(catalog, relation, on, []) : distinct(relation, on);
  }
  return { relation: await orderWithin(catalog, relation, keys, modifiers, domain), columns };
}

interface Block {
  /** With its stars written out, and with the arguments of its subqueries found. */
  readonly node: Select;
  readonly items: readonly Item[];
  readonly selected: readonly ParsedExpression[];
  /** With the aliases of the select list. */
  readonly scope: Scope;
}

export async function resolveBlock(catalog: Catalog, written: Select, from: Scope): Promise<Block> {
  const expanded = await expandStars(catalog, written, from);
  const { from_table, ...clauses } = await expandClauses(catalog, written, from);
  // In GROUP BY, #1 is the first column of FROM, and not of the select list.
  const group_expressions = clauses.group_expressions.map((key) =>
    key.class === 'POSITIONAL_REFERENCE' ? resolve(key, from) : key,
  );
  const [rest, expressions] = await findArguments(
    catalog,
    [{ ...clauses, group_expressions, select_list: [] }, expanded.map((item) => item.expression)] as const,
    resolveItems(expanded, from).scope,
  );
  const items = expanded.map((item, index) => ({ ...item, expression: required(expressions[index], 'an item') }));
  return { node: { ...rest, from_table }, items, ...resolveItems(items, from) };
}

function isWindow(part: ParsedExpression): boolean {
  return part.class === 'WINDOW';
}

/** Resolves the select list, in which an item may use the alias of an earlier one. */
function resolveItems(items: readonly Item[], from: Scope): { scope: Scope; selected: ParsedExpression[] } {
  const selected: ParsedExpression[] = [];
  const alias = (name: string): ParsedExpression | undefined => {
    const index = items.findLastIndex((item) => sameName(item.expression.alias, name));
    if (index >= selected.length) throw new Unsupported(`the alias "${name}" is used before it is defined`);
    return selected[index];
  };
  const scope = { ...from, alias };
  for (const { expression, column } of items) {
    selected.push(column ? { ...columnRef(column.column.name), alias: expression.alias } : resolve(expression, scope));
  }
  return { scope, selected };
}

/** In ORDER BY and DISTINCT ON, a number is a position, and a bare name is a selected item before it is a column. */
function resolveTarget(
  target: ParsedExpression,
  items: readonly Item[],
  selected: readonly ParsedExpression[],
  scope: Scope,
): number | ParsedExpression {
  const index = itemIndex(target.class === 'COLLATE' ? target.child : target, items);
  const item = selected[index];
  if (!item) return resolve(target, scope);
  return target.class === 'COLLATE' ? { ...target, child: { ...item, alias: '' } } : index;
}

function itemIndex(target: ParsedExpression, items: readonly Item[]): number {
  if (target.class !== 'COLUMN_REF' || target.column_names.length > 1) return positionOf(target) ?? -1;
  const [name = ''] = target.column_names;
  const aliased = items.findLastIndex(({ expression }) => sameName(expression.alias, name));
  if (aliased >= 0) return aliased;
  const isNamed = ({ expression }: Item): boolean =>
    expression.class === 'COLUMN_REF' && !expression.alias && sameName(expression.column_names.at(-1) ?? '', name);
  return items.filter(isNamed).length === 1 ? items.findIndex(isNamed) : -1;
}
