/** Aggregates of a whole table that have no partial state of bounded size: DISTINCT ones, `list`, `median`, `mode`. */
import type { Call, ParsedExpression } from '../../../sql/ast.ts';
import { columnRef } from '../../../sql/build.ts';
import type { Column } from '../../../sql/column.ts';
import { isVolatileCall } from '../../../sql/functions.ts';
import { equalMeansSame, isNumber } from '../../../sql/types.ts';
import { contains, fingerprint, substitution, uniqueParts } from '../../../sql/walk.ts';
import { columnsOf, project } from '../build.ts';
import type { Arguments, Holistic, Method } from '../calls.ts';
import type { Catalog } from '../catalog.ts';
import { assign, columnsRead, hintOf, toExpression, toExpressions } from '../expressions.ts';
import type { Relation } from '../relation.ts';
import { collects } from './aggregate-traits.ts';
import { FREQUENCY_METHODS } from './frequencies.ts';
import { QUANTILE_METHODS } from './quantiles.ts';
import { hasCollation, splitCall } from './split-aggregate.ts';

const METHODS = { ...QUANTILE_METHODS, ...FREQUENCY_METHODS };
const APPROXIMATE = new Set(['approx_quantile', 'reservoir_quantile', 'approx_top_k']);

/** Gives a function that binds the calls of one operator, so that those with the same arguments get the same columns. */
export function holisticBinder(
  catalog: Catalog,
  input: Relation,
): (call: Call, type: string) => Promise<Holistic | undefined> {
  const known = new Map<string, Arguments>();
  const argumentsOf = async ({ filter, distinct }: Call, parts: readonly ParsedExpression[]): Promise<Arguments> => {
    const key = [distinct, filter && fingerprint(filter), ...parts.map(fingerprint)].join();
    const found = known.get(key) ?? {
      where: await toExpressions(catalog, filter ? [filter] : [], input.columns),
      values: await assign(catalog, await toExpressions(catalog, parts, input.columns), parts.map(hintOf)),
      distinct,
    };
    known.set(key, found);
    return found;
  };

  return async (written, type) => {
    const name = written.function_name;
    // DISTINCT within an aggregate ignores collations, which GROUP BY does not.
    if (written.export_state || (!collects(name) && hasCollation(catalog, written))) return undefined;
    const { children, order_bys } = written;
    const all = [...children, ...order_bys.orders.map(({ expression }) => expression)];
    // Constants stay in the call: a separator or a fraction can be nothing else.
    const varying = all.filter((part) => columnsRead(catalog, part).length > 0 || contains(part, isVolatileCall));
    const parts = uniqueParts(varying.length > 0 ? varying : all.slice(0, 1));
    const args = await argumentsOf(written, parts);
    const columns = columnsOf(args.values);
    const replace = substitution(
      parts,
      columns.map((column) => columnRef(column.name)),
    );
    const over = (part: ParsedExpression): ParsedExpression => replace(part) ?? part;
    const orders = order_bys.orders.map((order) => ({ ...order, expression: over(order.expression) }));
    const call = { ...written, filter: null, children: children.map(over), order_bys: { ...order_bys, orders } };

    const rows = project(input, args.values);
    const method = await methodOf(catalog, rows, { ...call, distinct: false }, type);
    if (!method) return undefined;
    return {
      arguments: name in METHODS && method.kind !== 'split' ? { ...args, skipsNulls: true } : args,
      value: await toExpression(catalog, call, columns),
      method,
      approximate: APPROXIMATE.has(name),
    };
  };
}

async function methodOf(catalog: Catalog, rows: Relation, call: Call, type: string): Promise<Method | undefined> {
  if (collects(call.function_name)) return { kind: 'collect' };
  const split = await splitCall(catalog, rows, call, type);
  if (split) return { kind: 'split', split };
  const [value, ...more] = rows.columns;
  if (!value || more.length > 0 || !isGroupable(value)) return undefined;
  return METHODS[call.function_name]?.({ catalog, rows, call, value, type });
}

function isGroupable(column: Column): boolean {
  return equalMeansSame(column) || isNumber(column.type) || column.type === 'INTERVAL';
}
