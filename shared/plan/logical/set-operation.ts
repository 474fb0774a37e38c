import { required } from '../../errors.ts';
import type { ParsedExpression, Query, SetOperationNode } from '../../sql/ast.ts';
import { columnRef } from '../../sql/build.ts';
import type { Column } from '../../sql/column.ts';
import type { Expression } from '../../sql/expression.ts';
import { cast, collate, NULL, ref } from '../../sql/expression.ts';
import { foldCase, sameName } from '../../sql/names.ts';
import { hasType, isUnnamedStruct, parseType } from '../../sql/types.ts';
import { fingerprint, replaceIn } from '../../sql/walk.ts';
import { distinct } from './build.ts';
import type { Catalog } from './catalog.ts';
import { compute } from './expressions.ts';
import { positionOf, readModifiers, sortKey, sortTargets } from './modifiers.ts';
import { bindQuery, type Selected } from './query.ts';
import type { Relation, SortKey } from './relation.ts';
import { type Domain, orderWithin, withDomain } from './subqueries/domain.ts';
import { requireKnown, Unsupported } from './unsupported.ts';

/** A column as one branch knows it, and its position in the result. */
interface Target {
  readonly name: string;
  readonly written: ParsedExpression | undefined;
  readonly position: number;
}

export async function bindSetOperation(
  catalog: Catalog,
  node: SetOperationNode,
  expected: readonly Column[],
  domain?: Domain,
): Promise<Selected> {
  const modifiers = readModifiers(node);
  if (modifiers.distinctOn) throw new Unsupported('no rule covers DISTINCT on a set operation');
  const columns = expected.map((column) => catalog.newColumn(column));
  const all = [...(domain?.columns ?? []), ...columns];

  const inputs: Relation[] = [];
  const aliases: Target[] = [];
  for (const branch of branchesOf(node)) {
    const { relation, outputs } = await bindQuery(catalog, branch, domain);
    const sourceOf = (index: number): Column | undefined =>
      node.setop_type === 'UNION_BY_NAME'
        ? outputs.find((output) => sameName(output.name, expected[index]?.name ?? ''))?.column
        : outputs[index]?.column;
    const assignments = columns.map((column, index) => ({ column, value: convert(sourceOf(index), column) }));
    inputs.push({ kind: 'project', input: withDomain(relation, domain), assignments, expands: false, columns: all });
    for (const [index, output] of outputs.entries()) {
      const position = columns.findIndex((_, place) => sourceOf(place) === output.column);
      aliases.push({ name: output.name, written: itemAt(branch, index, outputs.length), position });
    }
  }

  let relation = combine(node, inputs, all);
  const keys: SortKey[] = [];
  for (const order of sortTargets(modifiers.orders, columns.length)) {
    const { expression } = order;
    const target = expression.class === 'COLLATE' ? expression.child : expression;
    const column = columns[positionOf(target) ?? targetIndex(target, expected, aliases)];
    if (!column) throw new Unsupported('a set operation is ordered by something other than its columns');
    const value = expression.class === 'COLLATE' ? { ...expression, child: columnRef(column.name) } : undefined;
    const keyed = await compute(catalog, relation, [value ?? columnRef(column.name)]);
    relation = keyed.relation;
    keys.push(sortKey(order, required(keyed.columns[0], 'a sort key')));
  }
  return { relation: await orderWithin(catalog, relation, keys, modifiers, domain), columns };
}

function combine(node: SetOperationNode, inputs: readonly Relation[], columns: readonly Column[]): Relation {
  if (node.setop_type.startsWith('UNION')) {
    const all: Relation = { kind: 'union', inputs, columns };
    return node.setop_all ? all : distinct(all, columns);
  }
  const operator = node.setop_all ? `${node.setop_type} ALL` : node.setop_type;
  const [left, right] = [required(inputs[0], 'a branch'), required(inputs[1], 'a branch')];
  return { kind: 'setOperation', operator, left, right, compared: columns, columns };
}

/** DuckDB casts every branch of a chain of like unions straight to the final types. */
function branchesOf(node: SetOperationNode): Query[] {
  return [node.left, node.right].flatMap((side) => {
    const plain = side.modifiers.length === 0 && side.cte_map.map.length === 0;
    const alike =
      side.type === 'SET_OPERATION_NODE' && side.setop_type === node.setop_type && side.setop_all === node.setop_all;
    if (!alike || !plain || !node.setop_type.startsWith('UNION')) return [side];
    requireKnown(side);
    return branchesOf(side);
  });
}

function convert(from: Column | undefined, to: Column): Expression {
  const value = from ? ref(from) : NULL;
  if (from?.type === to.type && from.collation === to.collation) return value;
  if (hasType(parseType(to.type), isUnnamedStruct))
    throw new Unsupported('the branches of a set operation have rows of different types');
  if (from?.collation) throw new Unsupported('the branches of a set operation have different collations');
  return collate(cast(value, to.type), to.collation);
}

/** The expression that the query's first SELECT has for a column, unless a star hides it. */
function itemAt(query: Query, index: number, width: number): ParsedExpression | undefined {
  if (query.type === 'SET_OPERATION_NODE')
    return query.setop_type === 'UNION_BY_NAME' ? undefined : itemAt(query.left, index, width);
  return query.type === 'SELECT_NODE' && query.select_list.length === width ? query.select_list[index] : undefined;
}

/** ORDER BY can name a column as any branch does, or repeat an expression of a branch's select list. */
function targetIndex(target: ParsedExpression, expected: readonly Column[], aliases: readonly Target[]): number {
  const name = target.class === 'COLUMN_REF' && target.column_names.length === 1 ? target.column_names[0] : undefined;
  const own = expected.findIndex((column) => sameName(column.name, name ?? ''));
  if (own >= 0) return own;
  const named = aliases.filter((alias) => name !== undefined && sameName(alias.name, name));
  const repeated = aliases.filter(({ written }) => written && unqualified(written) === unqualified(target));
  const positions = new Set((named.length > 0 ? named : repeated).map(({ position }) => position));
  return positions.size === 1 ? Math.min(...positions) : -1;
}

function unqualified(expression: ParsedExpression): string {
  const bare = (part: ParsedExpression): ParsedExpression | undefined =>
    part.class === 'COLUMN_REF' ? columnRef(foldCase(part.column_names.at(-1) ?? '')) : undefined;
  return fingerprint(replaceIn(expression, bare));
}
