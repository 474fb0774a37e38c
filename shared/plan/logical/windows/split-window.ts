/** How a window function with no PARTITION BY is computed over ranges of its order. */
import type { Call, ParsedExpression, WindowCall } from '../../../sql/ast.ts';
import { columnRef, constant, call as plainCall } from '../../../sql/build.ts';
import type { Expression } from '../../../sql/expression.ts';
import { sql } from '../../../sql/expression.ts';
import { isVolatileCall } from '../../../sql/functions.ts';
import { isNumber } from '../../../sql/types.ts';
import { contains } from '../../../sql/walk.ts';
import { RUNNING_STATES, STATES } from '../aggregates/aggregate-states.ts';
import { dependsOnOrder, ignoresDuplicates } from '../aggregates/aggregate-traits.ts';
import { bindCalls } from '../aggregates/aggregates.ts';
import { bindMerges, bindPartials, fill, hasCollation, usageOf } from '../aggregates/split-aggregate.ts';
import type { Assignment, Edges, SortKey, WindowSplit } from '../calls.ts';
import { POSITION } from '../calls.ts';
import type { Catalog } from '../catalog.ts';
import { columnsRead, toExpression, toExpressions } from '../expressions.ts';
import type { Relation } from '../relation.ts';
import { orderBy } from '../sort-keys.ts';
import { type Frame, frameOf, frameText, offsetsOf, reachOf, usesPeers } from './frames.ts';
import { overlapByCount, overlapByDistance } from './overlap.ts';
import { RANKINGS, withoutTies } from './ranking.ts';

export interface GlobalWindow extends Assignment {
  readonly catalog: Catalog;
  readonly input: Relation;
  /** Ordered by the columns of `order`. */
  readonly call: WindowCall;
  readonly order: readonly SortKey[];
}

type Split = Promise<WindowSplit | undefined>;

/** Undefined if all rows have to meet in one task. */
export async function splitWindow(window: GlobalWindow): Split {
  const split = await splitByKind(window);
  return split?.kind === 'carry' ? { ...split, ignoresPeers: ignoresPeers(window.call) } : split;
}

function ignoresPeers(call: WindowCall): boolean {
  if (call.arg_orders.length > 0 || call.type === 'WINDOW_FILL') return false;
  return /^WINDOW_(ROW_NUMBER|NTILE|LAG|LEAD)$/.test(call.type) || (!RANKINGS[call.type] && !usesPeers(frameOf(call)));
}

async function splitByKind(window: GlobalWindow): Split {
  const { catalog, call, order } = window;
  // A row's arguments may be computed in several tasks.
  if (contains(call, isVolatileCall)) return undefined;
  if (call.type === 'WINDOW_FILL') return filled(window);
  // With an ORDER BY among their arguments, these work on the frame as any other function does.
  if (call.arg_orders.length === 0) {
    const ranking = RANKINGS[call.type];
    if (ranking) return ranking(order, await convert(window, call.children), window.value);
    if (call.type === 'WINDOW_LAG' || call.type === 'WINDOW_LEAD') return shifted(window);
  }

  const frame = frameOf(call);
  // DuckDB's answer for such a frame depends on the frames that it computed before.
  if (call.function_name === 'mad' && frame.exclude !== 'NO OTHERS') return undefined;
  const offsets = offsetsOf(frame);
  if (order.length === 0 && usesPeers(frame)) return undefined;
  const endless = [frame.start, frame.end].filter(({ kind }) => kind === 'UNBOUNDED').length;
  const byDistance = frame.unit === 'RANGE' && offsets.length > 0;
  if (byDistance && !order.every(({ column }) => isNumber(column.type) || /^(DATE|TIMESTAMP)/.test(column.type)))
    return undefined;
  if (byDistance && endless === 0) return overlapByDistance(window, frame);
  if (byDistance && offsets.some((offset) => columnsRead(catalog, offset).length > 0)) return undefined;

  const reach = byDistance ? 0 : await reachOf(catalog, offsets);
  if (reach === undefined) return endless === 0 ? overlapByCount(window, frame, offsets) : undefined;
  if (/^WINDOW_(FIRST|LAST|NTH)_VALUE$/.test(call.type) && call.arg_orders.length === 0)
    return frame.unit === 'ROWS' || offsets.length === 0 || endless === 0 ? picked(window, frame, reach) : undefined;
  const edges = byDistance ? { distances: await convert(window, offsets) } : edgesOf(frame, reach);
  if (endless === 0) return { kind: 'carry', order, value: await framed(window, frame), edges };
  if (call.type !== 'WINDOW_AGGREGATE') return undefined;
  const overAll = endless === 2 && frame.exclude === 'NO OTHERS' ? await whole(window) : undefined;
  return overAll ?? running(window, frame, edges);
}

function edgesOf({ unit }: Frame, reach: number): Edges | undefined {
  if (reach === 0) return undefined;
  return unit === 'ROWS' ? { rows: reach } : { groups: reach };
}

function convert({ catalog, input }: GlobalWindow, parts: readonly ParsedExpression[]): Promise<Expression[]> {
  return toExpressions(catalog, parts, input.columns);
}

/** The call, changed, with ties settled by position. */
function untied({ catalog, input, call }: GlobalWindow, change: Partial<WindowCall> = {}): Promise<Expression> {
  const last = { type: 'ASCENDING', null_order: 'ORDER_DEFAULT', expression: columnRef(POSITION.name) } as const;
  return toExpression(catalog, { ...call, ...change, orders: [...call.orders, last] }, input.columns);
}

async function framed(window: GlobalWindow, frame: Frame): Promise<Expression> {
  if (usesPeers(frame)) return window.value;
  return untied(window, {
    ...(frame.start.kind === 'UNBOUNDED' && { start: 'UNBOUNDED_PRECEDING' }),
    ...(frame.end.kind === 'UNBOUNDED' && { end: 'UNBOUNDED_FOLLOWING' }),
  });
}

async function skippedNulls(window: GlobalWindow): Promise<Expression | undefined> {
  return window.call.ignore_nulls ? (await convert(window, window.call.children))[0] : undefined;
}

/** `lag` and `lead`. */
async function shifted(window: GlobalWindow): Split {
  const offsets = [window.call.offset_expr ?? constant(1)];
  const rows = await reachOf(window.catalog, offsets);
  const noFrame = { start: 'UNBOUNDED_PRECEDING', end: 'CURRENT_ROW_RANGE', start_expr: null, end_expr: null };
  const call = { ...window.call, ...noFrame };
  if (rows === undefined)
    return call.ignore_nulls
      ? undefined
      : overlapByCount({ ...window, call }, { unit: 'ROWS', exclude: 'NO OTHERS' }, offsets);
  const edges = { rows, notNull: await skippedNulls(window) };
  return { kind: 'carry', order: window.order, value: await untied(window, noFrame), edges };
}

/** `fill` draws a line through the two nearest values, on either side or on one. */
async function filled(window: GlobalWindow): Split {
  const { call, order, value } = window;
  if (call.arg_orders.length > 0) return undefined;
  const [notNull] = await convert(window, call.children);
  return { kind: 'carry', order, value, edges: { rows: 2, notNull } };
}

/** `first_value`, `last_value` and `nth_value`. However long the frame, the row is near one of its ends. */
async function picked(window: GlobalWindow, frame: Frame, reach: number): Split {
  const { catalog, call, order } = window;
  const nth = await reachOf(catalog, [call.children[1] ?? constant(1)]);
  if (nth === undefined) return undefined;
  const edges = { ...edgesOf(frame, reach), rows: reach + nth, notNull: await skippedNulls(window) };
  if (frame.unit === 'ROWS' || offsetsOf(frame).length > 0 || usesPeers({ unit: 'ROWS', exclude: frame.exclude }))
    return { kind: 'carry', order, value: await framed(window, frame), edges };

  // The frame ends with the row's peers. Counted in rows, it can have its ties settled.
  const [row, over] = [sql`row_number() OVER (${orderBy(withoutTies(order))})`, sql`OVER (${orderBy(order)})`];
  const helpers: Assignment[] = [];
  const peers = (value: Expression): ParsedExpression => {
    const column = { name: catalog.uniqueName('peers'), type: 'BIGINT' };
    helpers.push({ column, value });
    // Another range's row has none.
    return plainCall('ifnull', [columnRef(column.name), constant(0)]);
  };
  const value = await untied(window, {
    ...(frame.start.kind === 'CURRENT ROW' && {
      start: 'EXPR_PRECEDING_ROWS',
      start_expr: peers(sql`${row} - rank() ${over}`),
    }),
    ...(frame.end.kind === 'CURRENT ROW' && {
      end: 'EXPR_FOLLOWING_ROWS',
      end_expr: peers(sql`count(*) ${over} - ${row}`),
    }),
  });
  return { kind: 'carry', order, value, helpers, edges };
}

function asAggregate(
  { function_name, children, filter_expr, distinct }: WindowCall,
  orders: WindowCall['orders'],
): Call {
  const plain = plainCall(function_name, children);
  return { ...plain, filter: filter_expr, distinct, order_bys: { ...plain.order_bys, orders } };
}

/** Every row gets the same aggregate of all rows. */
async function whole({ catalog, input, call, column }: GlobalWindow): Split {
  const inOrder = dependsOnOrder(call.function_name);
  if (inOrder && call.orders.length > 0 && call.distinct) return undefined;
  const orders = inOrder ? [...call.arg_orders, ...call.orders] : [];
  const [bound] = await bindCalls(catalog, input, [asAggregate(call, orders)], true);
  if (!bound || !(bound.split || bound.holistic) || bound.column.type !== column.type) return undefined;
  return { kind: 'whole', call: { ...bound, column } };
}

/** An aggregate whose frame is open at an end: its state over the task's rows, merged with those of the ranges beyond. */
async function running(window: GlobalWindow, frame: Frame, edges: Edges | undefined): Split {
  const { catalog, input, call, column, order } = window;
  const aggregate = asAggregate(call, []);
  const ordered = dependsOnOrder(call.function_name);
  const splitter = RUNNING_STATES[call.function_name] ?? STATES[call.function_name];
  if (!splitter || (call.distinct && !ignoresDuplicates(aggregate)) || hasCollation(catalog, aggregate))
    return undefined;
  // Edge rows are merged out of their turn.
  if (ordered && (edges || call.arg_orders.length > 0)) return undefined;

  const { usage, operands } = await usageOf(catalog, input, aggregate, column.type);
  const state = await splitter(usage);
  const local = await splitter({
    ...usage,
    over: (...parts) => `${usage.over(...parts)} OVER (@order ${frameText(frame)})`,
  });
  const merges = Object.entries(state?.merges ?? {});
  if (!state || !local || merges.some(([, merge]) => typeof merge === 'string')) return undefined;

  const partials = await bindPartials(catalog, state, operands);
  const before = frame.start.kind === 'UNBOUNDED' ? bindMerges(catalog, state, operands, 'before') : undefined;
  const after = frame.end.kind === 'UNBOUNDED' ? bindMerges(catalog, state, operands, 'after') : undefined;
  operands.set('order', orderBy(usesPeers(frame) ? order : withoutTies(order)));
  for (const name of ['start', 'end'] as const) {
    const { offset } = frame[name];
    if (offset) operands.set(name, await toExpression(catalog, offset, []));
  }
  // From here on, a partial's name stands for its value over the row's frame.
  for (const [key, text] of Object.entries(local.partials)) operands.set(key, fill(text, operands));
  for (const [key, merge] of merges) {
    if (typeof merge === 'string') continue;
    const parts = [before ? `@before.${key}` : [], merge.of, after ? `@after.${key}` : []].flat();
    operands.set(`merged.${key}`, fill(merge.by.values(parts), operands));
  }
  const totals = { partials, merges: { before, after }, ordered };
  return { kind: 'carry', order, value: fill(state.finish, operands), edges, totals };
}
