/** Windows with no PARTITION BY that are spread by writing them another way. */
import type { ParsedExpression, WindowCall } from '../../../sql/ast.ts';
import { conjunction, constant, equals } from '../../../sql/build.ts';
import { isVolatileCall } from '../../../sql/functions.ts';
import { contains } from '../../../sql/walk.ts';
import { STATES } from '../aggregates/aggregate-states.ts';
import { dependsOnOrder } from '../aggregates/aggregate-traits.ts';
import { hasCollation } from '../aggregates/split-aggregate.ts';
import type { Catalog } from '../catalog.ts';
import { frameOf } from './frames.ts';

/** Undefined if no rewrite applies. The result may have windows within a window. */
export function rewriteWindow(catalog: Catalog, call: ParsedExpression): WindowCall | undefined {
  if (call.class !== 'WINDOW' || call.partitions.length > 0) return undefined;
  return call.distinct ? withoutRunningDistinct(catalog, call) : withoutArgumentOrder(call);
}

/** Over a frame of all rows, `rank(ORDER BY x) OVER ()` is `rank() OVER (ORDER BY x)`. */
function withoutArgumentOrder(call: WindowCall): WindowCall | undefined {
  const { start, end, exclude } = frameOf(call);
  const isWhole = start.kind === 'UNBOUNDED' && end.kind === 'UNBOUNDED' && exclude === 'NO OTHERS';
  if (!isWhole || call.arg_orders.length === 0 || /^WINDOW_(AGGREGATE|FILL)$/.test(call.type)) return undefined;
  // DuckDB does not settle ties by the window's own order as a second key would.
  if (call.orders.length > 0) return undefined;
  const frame = { start: 'UNBOUNDED_PRECEDING', end: 'UNBOUNDED_FOLLOWING' };
  return { ...call, ...frame, orders: call.arg_orders, arg_orders: [] };
}

/**
 * A running aggregate of distinct values counts each value where it first occurs:
 *
 *   count(DISTINCT x) OVER (ORDER BY day)
 *   count(x) FILTER (WHERE row_number() OVER (PARTITION BY x ORDER BY day) = 1) OVER (ORDER BY day)
 */
function withoutRunningDistinct(catalog: Catalog, call: WindowCall): WindowCall | undefined {
  const { function_name: name, children, filter_expr: filter } = call;
  const { unit, start, end, exclude } = frameOf(call);
  const isRunning = start.kind === 'UNBOUNDED' && end.kind === 'CURRENT ROW' && exclude === 'NO OTHERS';
  if (!isRunning || !STATES[name] || dependsOnOrder(name) || call.arg_orders.length > 0) return undefined;
  if (contains(call, isVolatileCall) || children.some((child) => hasCollation(catalog, child))) return undefined;

  const numbered = (partitions: readonly ParsedExpression[], orders: WindowCall['orders']): WindowCall => ({
    ...call,
    ...{ type: 'WINDOW_ROW_NUMBER', function_name: 'row_number', alias: '', children: [] },
    ...{ distinct: false, filter_expr: null, partitions, orders },
  });
  // In a frame of rows, both windows must settle ties in the same way.
  const place = { type: 'ASCENDING', null_order: 'ORDER_DEFAULT', expression: numbered([], call.orders) } as const;
  const orders = unit === 'ROWS' ? [place] : call.orders;
  const filters = filter ? [filter] : [];
  const isFirst = equals(numbered([...children, ...filters], orders), constant(1));
  return { ...call, distinct: false, orders, filter_expr: conjunction('AND', [...filters, isFirst]) };
}
