/** What picks or pairs rows by their place, and is spread by numbering them: unusual LIMITs, and POSITIONAL JOIN. */

import { required } from '../../errors.ts';
import type { ParsedExpression } from '../../sql/ast.ts';
import { columnRef, constant, equals, operator } from '../../sql/build.ts';
import type { Column } from '../../sql/column.ts';
import { cast, ref, sql } from '../../sql/expression.ts';
import { parseExpression } from '../../sql/parse.ts';
import { print } from '../../sql/print.ts';
import { filter, join } from './build.ts';
import type { Catalog } from './catalog.ts';
import { compute, toExpression } from './expressions.ts';
import type { Modifiers } from './modifiers.ts';
import { toPredicates } from './predicates.ts';
import type { Relation, SortKey } from './relation.ts';
import { orderBy } from './sort-keys.ts';
import { extractSubqueries } from './subqueries/subqueries.ts';
import { extractWindows } from './windows/windows.ts';

/** A LIMIT in percent, or a LIMIT or OFFSET that a subquery gives. */
export async function limitByRowNumber(
  catalog: Catalog,
  input: Relation,
  keys: readonly SortKey[],
  { limit, offset, isPercent }: Modifiers,
): Promise<Relation> {
  const counted = isPercent ? await addWindow(catalog, input, 'count(*) OVER ()') : undefined;
  const numbered = await addWindow(catalog, counted?.relation ?? input, `row_number() OVER (${print(orderBy(keys))})`);
  const written: ParsedExpression[] = [offset ?? constant(0), ...(limit ? [limit] : [])];
  const { relation, expressions } = await extractSubqueries(catalog, numbered.relation, written);
  const [skipped, taken] = await Promise.all(expressions.map((one) => toExpression(catalog, one, relation.columns)));

  const place = sql`${ref(numbered.column)} - coalesce(${cast(required(skipped, 'an offset'), 'BIGINT')}, 0)`;
  const most = taken && counted ? sql`floor(${cast(taken, 'DOUBLE')} / 100 * ${ref(counted.column)})` : taken;
  const kept = filter(relation, [
    sql`(${place} > 0)`,
    ...(most ? [sql`coalesce(${place} <= ${cast(most, 'BIGINT')}, true)`] : []),
  ]);
  return sortedBy(kept, numbered.column);
}

export async function positionalJoin(catalog: Catalog, left: Relation, right: Relation): Promise<Relation> {
  const a = await addWindow(catalog, left, 'row_number() OVER ()');
  const b = await addWindow(catalog, right, 'row_number() OVER ()');
  const [first, second] = [columnRef(a.column.name), columnRef(b.column.name)];
  const conditions = await toPredicates(catalog, [equals(first, second)], [a.column, b.column]);
  const pairs = join('full', a.relation, b.relation, conditions);
  const { relation, columns } = await compute(catalog, pairs, [operator('OPERATOR_COALESCE', [first, second])]);
  return sortedBy(relation, required(columns[0], 'a position'));
}

async function addWindow(
  catalog: Catalog,
  input: Relation,
  call: string,
): Promise<{ relation: Relation; column: Column }> {
  const windowed = await extractWindows(catalog, input, [await parseExpression(catalog.session, call)]);
  const { relation, columns } = await compute(catalog, windowed.relation, windowed.expressions);
  return { relation, column: required(columns[0], 'a window function') };
}

function sortedBy(input: Relation, column: Column): Relation {
  const keys = [{ column, direction: 'ASC NULLS LAST' }] as const;
  return { kind: 'order', input, keys, limit: undefined, offset: 0, columns: input.columns };
}
