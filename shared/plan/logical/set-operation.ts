import { required } from '../../errors.ts';
import type { ParsedExpression, Query, SetOperationNode } from '../../sql/ast.ts';
import type { Column } from '../../sql/column.ts';
import type { Expression } from '../../sql/expression.ts';
import { cast, collate, NULL, ref } from '../../sql/expression.ts';
import { sameName } from '../../sql/names.ts';
import { hasType, isUnnamedStruct, parseType } from '../../sql/types.ts';
import { distinct, project } from './build.ts';
import type { Catalog } from './catalog.ts';
import { applyOrder, positionOf, readModifiers, sortKey, sortTargets } from './modifiers.ts';
import { bindQuery, type Selected } from './query.ts';
import type { Relation } from './relation.ts';
import { requireKnown, Unsupported } from './unsupported.ts';

export async function bindSetOperation(
  catalog: Catalog,
  node: SetOperationNode,
  expected: readonly Column[],
): Promise<Selected> {
  const modifiers = readModifiers(node);
  if (modifiers.distinctOn) throw new Unsupported('no rule covers DISTINCT on a set operation');
  const columns = expected.map((column) => catalog.newColumn(column));

  const inputs: Relation[] = [];
  for (const branch of branchesOf(node)) {
    const { relation, outputs } = await bindQuery(catalog, branch);
    const sourceOf = (index: number): Column | undefined =>
      node.setop_type === 'UNION_BY_NAME'
        ? outputs.find((output) => sameName(output.name, expected[index]?.name ?? ''))?.column
        : outputs[index]?.column;
    inputs.push(
      project(
        relation,
        columns.map((column, index) => ({ column, value: convert(sourceOf(index), column) })),
      ),
    );
  }

  const keys = sortTargets(modifiers.orders, columns.length).map((order) => {
    const column = columns[targetIndex(order.expression, expected)];
    if (!column) throw new Unsupported('a set operation is ordered by something other than its columns');
    return sortKey(order, column);
  });
  return { relation: await applyOrder(catalog, combine(node, inputs, columns), keys, modifiers), columns };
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

function targetIndex(target: ParsedExpression, expected: readonly Column[]): number {
  if (target.class !== 'COLUMN_REF') return positionOf(target) ?? -1;
  return expected.findIndex(({ name }) => sameName(name, target.column_names.join('.')));
}
