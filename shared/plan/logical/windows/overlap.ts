/** Windows with no PARTITION BY whose frames end on both sides, at distances that are long or differ from row to row. */
import type { ParsedExpression } from '../../../sql/ast.ts';
import { columnRef } from '../../../sql/build.ts';
import { cast, sql } from '../../../sql/expression.ts';
import { type Assignment, type OverlapSplit, RANGE } from '../calls.ts';
import { assign, toExpression, toExpressions } from '../expressions.ts';
import { orderBy } from '../sort-keys.ts';
import { type Bound, type Frame, usesPeers } from './frames.ts';
import { denseRanking, numbering } from './ranking.ts';
import type { GlobalWindow } from './split-window.ts';

/** A RANGE frame. */
export async function overlapByDistance(window: GlobalWindow, { start, end }: Frame): Promise<OverlapSplit> {
  const { catalog, input, call, order } = window;
  const toward = async (kind: Bound['kind']): Promise<Assignment[]> => {
    const offsets = [start, end].flatMap((bound) => (bound.kind === kind && bound.offset) || []);
    return assign(catalog, await toExpressions(catalog, offsets, input.columns), []);
  };
  const value = await toExpression(catalog, { ...call, partitions: [columnRef(RANGE.name)] }, input.columns);
  return { kind: 'overlap', order, value, preceding: await toward('PRECEDING'), following: await toward('FOLLOWING') };
}

/** Once the rows or groups are numbered, a count of them is a distance too. A negative one points the other way. */
export async function overlapByCount(
  { catalog, input, call, order }: GlobalWindow,
  frame: Pick<Frame, 'unit' | 'exclude'>,
  counts: readonly ParsedExpression[],
): Promise<OverlapSplit | undefined> {
  const byGroups = frame.unit === 'GROUPS';
  if (!byGroups && usesPeers(frame)) return undefined;
  const column = { name: '#place', type: 'BIGINT' };
  const place = byGroups
    ? { column, value: sql`dense_rank() OVER (${orderBy(order)})`, split: denseRanking(order) }
    : { column, value: sql`row_number() OVER (${orderBy(order)})`, split: numbering(order) };

  const sizes = (await toExpressions(catalog, counts, input.columns)).map(
    (count) => sql`abs(${cast(count, 'HUGEINT')})`,
  );
  const reach = await assign(catalog, [sql`greatest(${sizes})`], ['reach']);
  const orders = [{ type: 'ASCENDING', null_order: 'ORDER_DEFAULT', expression: columnRef(column.name) }] as const;
  const value = await toExpression(catalog, { ...call, partitions: [columnRef(RANGE.name)], orders }, input.columns);
  return { kind: 'overlap', order, value, preceding: reach, following: reach, place };
}
