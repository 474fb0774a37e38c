import { required } from '../../errors.ts';
import type { ParsedExpression, Select } from '../../sql/ast.ts';
import { columnRef } from '../../sql/build.ts';
import { isAggregate } from '../../sql/functions.ts';
import { sameName } from '../../sql/names.ts';
import { contains, fingerprint } from '../../sql/walk.ts';
import { distinct } from './build.ts';
import type { Catalog } from './catalog.ts';
import { compute } from './expressions.ts';
import { bindFrom } from './from.ts';
import { bindGrouping, groupingOf } from './grouping.ts';
import { applyOrder, firstOfEach, positionOf, readModifiers, sortKey, sortTargets } from './modifiers.ts';
import { conjunctsOf } from './predicates.ts';
import type { Selected } from './query.ts';
import type { Relation } from './relation.ts';
import { resolve, type Scope } from './scope.ts';
import { expandStars, type Item } from './stars.ts';
import { applyConditions, extractSubqueries } from './subqueries.ts';
import { Unsupported } from './unsupported.ts';
import { extractWindows } from './windows.ts';

/** Takes a SELECT block apart in the order in which SQL evaluates its clauses. */
export async function bindSelect(catalog: Catalog, node: Select): Promise<Selected> {
  const from = await bindFrom(catalog, node.from_table);
  const items = await expandStars(catalog, node, from.scope);
  const { scope, selected } = resolveItems(items, from.scope);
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
  let relation: Relation = await applyConditions(catalog, from.relation, from.scope, conditions(node.where_clause));
  let qualify = conditions(node.qualify);

  const aggregates = [...values, ...qualify].some((value) => contains(value, isAggregate));
  if (aggregates || node.having || node.group_sets.length > 0 || node.aggregate_handling === 'FORCE_AGGREGATES') {
    const grouping = groupingOf(catalog, node, selected, scope, conditions(node.having));
    const { having } = grouping;
    const grouped = await bindGrouping(catalog, relation, from.scope, grouping, [...values, ...qualify, ...having]);
    relation = await applyConditions(catalog, grouped.relation, from.scope, having.map(grouped.rewrite));
    [values, qualify] = [values.map(grouped.rewrite), qualify.map(grouped.rewrite)];
  }

  const marked = await extractSubqueries(catalog, relation, from.scope, [...values, ...qualify]);
  const windowed = await extractWindows(catalog, marked.relation, marked.expressions);
  relation = await applyConditions(catalog, windowed.relation, from.scope, windowed.expressions.slice(values.length));
  const computed = await compute(catalog, relation, windowed.expressions.slice(0, values.length));

  const columnAt = (index: number) => required(computed.columns[index], 'a selected column');
  const columns = computed.columns.slice(0, selected.length);
  const keys = sorted.map(({ order, index }) => sortKey(order, columnAt(index)));
  relation = computed.relation;
  if (distinctOn?.length) relation = firstOfEach(catalog, relation, distinctOn.map(columnAt), keys);
  else if (distinctOn) {
    if (values.length > selected.length)
      throw new Unsupported('SELECT DISTINCT is ordered by something that it does not select');
    relation = distinct(relation, columns);
  }
  return { relation: await applyOrder(catalog, relation, keys, modifiers), columns };
}

/** Resolves the select list, in which an item may use the alias of an earlier one. */
export function resolveItems(items: readonly Item[], from: Scope): { scope: Scope; selected: ParsedExpression[] } {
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
