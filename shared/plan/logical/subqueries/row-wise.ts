/**
 * Correlated SQL that reads no table, such as `(SELECT max(x) FROM unnest(t.list) AS u(x))` or `json_each(t.doc)`.
 * It needs nothing but the row itself, so it runs as written, wherever that row is.
 */

import type { Query, Subquery, TableRef } from '../../../sql/ast.ts';
import { columnRef, STAR, select, subqueryRef } from '../../../sql/build.ts';
import type { Column } from '../../../sql/column.ts';
import { fillHoles, holeName } from '../../../sql/convert.ts';
import type { Expression } from '../../../sql/expression.ts';
import { allOf, ref, sql } from '../../../sql/expression.ts';
import { functionsOf } from '../../../sql/functions.ts';
import { printQuery } from '../../../sql/parse.ts';
import { isExpression, replaceNodes } from '../../../sql/walk.ts';
import type { Catalog } from '../catalog.ts';
import { describeQuery } from '../describe.ts';
import { namesOf, type Output, type Relation } from '../relation.ts';

export interface RowWise {
  readonly outputs: readonly Output[];
  joinTo(type: 'inner' | 'left', input: Relation, conditions: readonly Expression[]): Relation;
}

/** A FROM item that reads the `outer` columns by their unique names. */
export async function bindRowWise(catalog: Catalog, from: TableRef, outer: readonly Column[]): Promise<RowWise> {
  const query = select([STAR], from);
  const described = await describeQuery(catalog, query);
  const outputs = described.map((column) => ({ name: column.name, column: catalog.newColumn(column) }));
  const made = outputs.map((output) => output.column);
  const item = from.type === 'TABLE_FUNCTION' ? from : subqueryRef(query);
  const aliased = select([STAR], { ...item, alias: 'made', column_name_alias: namesOf(made) });
  const text = await asExpression(catalog, aliased, outer, 'SELECT * FROM ');
  return {
    outputs,
    joinTo(type, input, conditions) {
      const call = type === 'left' ? sql`LEFT JOIN ${text} ON ${allOf(conditions)}` : sql`CROSS JOIN ${text}`;
      const lateral: Relation = { kind: 'lateral', input, call, made, columns: [...input.columns, ...made] };
      if (type === 'left' || conditions.length === 0) return lateral;
      return { kind: 'filter', input: lateral, predicates: conditions, columns: lateral.columns };
    },
  };
}

/** A subquery whose body and operand read the `outer` columns by their unique names. */
export function rowWiseValue(catalog: Catalog, subquery: Subquery, outer: readonly Column[]): Promise<Expression> {
  const { arguments: _, ...plain } = subquery;
  return asExpression(catalog, select([{ ...plain, alias: '' }]), outer, 'SELECT ');
}

/** The query's text after `prefix`, with the outer columns and the functions where the optimizer can see them. */
async function asExpression(
  catalog: Catalog,
  query: Query,
  outer: readonly Column[],
  prefix: string,
): Promise<Expression> {
  const withHoles = replaceNodes(query, (node) => {
    if (!isExpression(node) || node.class !== 'COLUMN_REF') return undefined;
    const index = outer.findIndex(({ name }) => name === node.column_names[0]);
    return index < 0 ? node : { ...columnRef(holeName(index)), alias: node.alias };
  });
  const text = await printQuery(catalog.session, withHoles);
  return functionsOf(query).reduce<Expression>(
    (inner, name) => ({ kind: 'template', fragments: ['', ''], operands: [inner], name }),
    fillHoles(text.slice(prefix.length), outer.map(ref)),
  );
}
