import { required } from '../../../errors.ts';
import type { ParsedExpression, WindowCall } from '../../../sql/ast.ts';
import { columnRef } from '../../../sql/build.ts';
import type { Column } from '../../../sql/column.ts';
import { sameExpression } from '../../../sql/expression.ts';
import { isUnnest, isVolatileCall } from '../../../sql/functions.ts';
import { contains, findIn, fingerprint, replaceIn, substitution, uniqueParts } from '../../../sql/walk.ts';
import { columnsOf } from '../build.ts';
import type { WindowFunction, WindowSplit } from '../calls.ts';
import type { Catalog } from '../catalog.ts';
import { assign, columnsRead, compute, hintOf, toExpressions } from '../expressions.ts';
import { sortKey } from '../modifiers.ts';
import { type Key, keyOf, type Relation } from '../relation.ts';
import { Unsupported } from '../unsupported.ts';
import { splitWindow } from './split-window.ts';
import { rewriteWindow } from './window-rewrites.ts';

/** A relation with more columns, and expressions rewritten to read them. */
export interface Extracted {
  readonly relation: Relation;
  readonly expressions: ParsedExpression[];
}

interface Group {
  readonly partition: Key[];
  readonly assignments: WindowFunction[];
}

/** Computes the window functions in the expressions, with one operator for those that can share a partitioning. */
export async function extractWindows(
  catalog: Catalog,
  input: Relation,
  expressions: readonly ParsedExpression[],
): Promise<Extracted> {
  const rewritten = expressions.map((one) => replaceIn(one, (part) => rewriteWindow(catalog, part)));
  let extracted: Extracted = { relation: input, expressions: rewritten };
  while (extracted.expressions.some((one) => contains(one, isWindow)))
    extracted = await extractInnermost(catalog, extracted);
  return extracted;
}

function isWindow(part: ParsedExpression): part is WindowCall {
  return part.class === 'WINDOW';
}

function innermostWindows(expressions: readonly ParsedExpression[]): WindowCall[] {
  return findIn(expressions, isWindow).flatMap((call) => {
    const inner = innermostWindows([
      ...call.orders.map(({ expression }) => expression),
      ...(call.filter_expr ? [call.filter_expr] : []),
    ]);
    return inner.length > 0 ? inner : call;
  });
}

async function extractInnermost(catalog: Catalog, { relation: input, expressions }: Extracted): Promise<Extracted> {
  const calls = uniqueParts(innermostWindows(expressions));
  if (calls.some((call) => contains(call, isUnnest))) throw new Unsupported('a window function unnests');

  // Keys become columns first, so that a row is shuffled by the very value that it is then windowed by.
  const partitions = uniqueParts(calls.flatMap((call) => call.partitions));
  const orders = calls.flatMap((call) => (call.partitions.length === 0 ? call.orders : []));
  const keys = uniqueParts([...partitions, ...orders.map(({ expression }) => expression)]);
  const keyed = await compute(catalog, input, keys);
  const columnOf = (key: ParsedExpression): Column =>
    required(keyed.columns[keys.findIndex((other) => fingerprint(other) === fingerprint(key))], "a window's key");
  const asColumn = (key: ParsedExpression): ParsedExpression => columnRef(columnOf(key).name);
  const plain = calls.map((call) =>
    call.partitions.length > 0
      ? { ...call, partitions: call.partitions.map(asColumn) }
      : { ...call, orders: call.orders.map((order) => ({ ...order, expression: asColumn(order.expression) })) },
  );
  const assignments = await assign(
    catalog,
    await toExpressions(catalog, plain, keyed.relation.columns),
    calls.map(hintOf),
  );

  const windows: Group[] = [];
  for (const [index, { partitions, orders }] of calls.entries()) {
    const [assignment, call] = [required(assignments[index], 'a window function'), required(plain[index], 'its call')];
    const order = partitions.length > 0 ? undefined : orders.map((key) => sortKey(key, columnOf(key.expression)));
    const split = order && (await splitWindow({ ...assignment, catalog, input: keyed.relation, call, order }));
    windows.push({ partition: partitions.map(columnOf).map(keyOf), assignments: [{ ...assignment, split }] });
  }
  const relation = combine(windows).reduce<Relation>(
    (input, group) => ({
      kind: 'window',
      input,
      ...group,
      columns: [...input.columns, ...columnsOf(group.assignments)],
    }),
    keyed.relation,
  );
  // Where a key is selected too, it is the same column, so that a later step can see how the rows are partitioned.
  const reused = partitions.filter((key) => columnsRead(catalog, key).length > 0 && !contains(key, isVolatileCall));
  const columns = [...columnsOf(assignments), ...reused.map(columnOf)];
  const replace = substitution(
    [...calls, ...reused],
    columns.map(({ name }) => columnRef(name)),
  );
  return { relation, expressions: expressions.map((expression) => replaceIn(expression, replace)) };
}

/** Takes groups of one function each, and merges those that can share their exchanges. */
function combine(windows: readonly Group[]): Group[] {
  const groups: Group[] = [];
  for (const window of windows.toSorted((a, b) => turnOf(a) - turnOf(b))) {
    const leader = groups.find((group) => canServe(group, window));
    if (leader) leader.assignments.push(...window.assignments);
    else groups.push(window);
  }
  return groups;
}

/**
 * A function that needs all rows in one task leads, and serves all others. As in DuckDB, `row_number() OVER ()` sees
 * the rows as an ordered window has left them. Rows that are together for (a) are together for (a, b).
 */
function turnOf({ partition, assignments: [first] }: Group): number {
  if (partition.length > 0) return partition.length;
  if (!first?.split) return -3;
  if (first.split.kind === 'whole') return -2;
  return first.split.order.length > 0 ? -1 : 0;
}

function canServe(leader: Group, window: Group): boolean {
  const [led, own] = [leader.assignments[0]?.split, window.assignments[0]?.split];
  if (!led)
    return leader.partition.every((key) => window.partition.some(({ value }) => sameExpression(value, key.value)));
  return own !== undefined && exchangesOf(led) === exchangesOf(own);
}

function exchangesOf(split: WindowSplit): string {
  if (split.kind === 'whole') return split.kind;
  if (split.kind === 'carry') return JSON.stringify(split.order);
  const distances = [split.preceding, split.following].map((side) => side.map(({ value }) => value));
  return JSON.stringify([split.order, distances, split.place?.value]);
}
