/**
 * Exact quantiles by selection. The number of values says which places in the order are wanted, and a count of each
 * range says which ranges hold those. Only their values are shuffled and sorted.
 */
import { required } from '../../../errors.ts';
import type { Column } from '../../../sql/column.ts';
import type { Expression } from '../../../sql/expression.ts';
import { apply, cast, compare, literal, raw, ref, sql } from '../../../sql/expression.ts';
import { isNumber } from '../../../sql/types.ts';
import { type Quantiles, RANGE } from '../../logical/calls.ts';
import type { Fragment } from '../fragment.ts';
import { addColumns, addFilter, addProjection, crossJoin } from '../fragment.ts';
import type { Planner } from '../planner.ts';
import { addRange, exchangeRanges, fitsOneTask, sample, uncuttable } from '../range-partition.ts';
import { addAggregate } from './aggregate-steps.ts';

const COUNT: Column = { name: '#count', type: 'BIGINT' };
/** How many values come before a range, or before a value. */
const BEFORE: Column = { name: '#before', type: 'BIGINT' };
const WANTED: Column = { name: '#wanted', type: 'BIGINT' };
const OFFSET: Column = { name: '#offset', type: 'BIGINT' };

/** A quantile lies `share` of the way from the value at one place to that at the other. Places count from 0. */
interface Between {
  readonly places: readonly [number, number];
  readonly share: number;
}

/** `rows` has one column, without NULLs. `inOneTask` is for values that are few, or that cannot be cut into ranges. */
export function selectQuantiles(
  planner: Planner,
  rows: Fragment,
  calls: readonly (Quantiles & { readonly column: Column })[],
  inOneTask: (rows: Fragment, reason?: string) => Fragment,
): Fragment {
  const value = required(rows.columns[0], 'the values');
  const order = [{ column: value, direction: 'ASC NULLS LAST' }] as const;
  const sampled = sample(planner, rows, order);
  if (!sampled) return inOneTask(rows, uncuttable(order));
  const count = Math.ceil(sampled.rows);
  if (count === 0 || fitsOneTask(planner, sampled)) return inOneTask(planner.resume(sampled));

  const wanted = calls.map((call) => ({ call, all: call.fractions.map((fraction) => locate(call, fraction, count)) }));
  const places = [...new Set(wanted.flatMap(({ all }) => all.flatMap(({ places }) => places)))];
  const holds = (place: Expression): Expression => sql`${place} - ${ref(BEFORE)} BETWEEN 0 AND ${ref(COUNT)} - 1`;
  const holdsAny = sql`len(list_filter([${places.map(literal)}], lambda place: ${holds(raw('place'))})) > 0`;
  const counted = [{ column: COUNT, value: raw('count(*)') }];
  const summed = [{ column: COUNT, value: cast(sql`sum(${ref(COUNT)})`, 'BIGINT') }];
  const keepWanted = (counts: Fragment, before: Expression): Fragment => {
    const column = { column: BEFORE, value: cast(sql`${before} - ${ref(COUNT)}`, 'BIGINT') };
    return { ...addFilter(addColumns(counts, [column]), [holdsAny], 'find quantiles'), rows: places.length };
  };

  const ranged = addRange(planner.resume(sampled), sampled, RANGE);
  const partial = { ...addAggregate(ranged, [RANGE], counted, 'count ranges'), rows: sampled.cuts.length };
  const sizes = addAggregate(planner.gather(partial), [RANGE], summed);
  const ranges = addProjection(
    keepWanted(sizes, sql`sum(${ref(COUNT)}) OVER (ORDER BY ${ref(RANGE)})`),
    [WANTED, OFFSET],
    [
      { column: WANTED, value: ref(RANGE) },
      { column: OFFSET, value: ref(BEFORE) },
    ],
  );

  const joined = crossJoin(ranged, planner.broadcast(planner.store(ranges), 'value'));
  const groups = [RANGE, OFFSET, value];
  const near = addAggregate(
    addFilter(joined, [compare(ref(RANGE), '=', ref(WANTED))]),
    groups,
    counted,
    'count values',
  );
  const found = keepWanted(
    addAggregate(
      exchangeRanges(planner, { ...near, rows: count / (sampled.cuts.length + 1) }, sampled, RANGE),
      groups,
      summed,
    ),
    sql`${ref(OFFSET)} + sum(${ref(COUNT)}) OVER (PARTITION BY ${ref(RANGE)} ORDER BY ${ref(value)})`,
  );

  const at = (place: number): Expression => sql`first(${ref(value)}) FILTER (WHERE ${holds(literal(place))})`;
  const results = wanted.map(({ call, all }) => {
    const values = all.map(({ places, share }) => interpolate(call, places.map(at), share));
    const result = call.isList ? sql`[${values}]` : required(values[0], 'a quantile');
    // `approx_quantile` need not give the type of its argument.
    return { column: call.column, value: isNumberOrTime(call.column.type) ? cast(result, call.column.type) : result };
  });
  return addAggregate(planner.gather(found), [], results, 'aggregate');
}

function isNumberOrTime(type: string): boolean {
  return isNumber(type.replace(/\[\]$/, '')) || type.startsWith('TIME');
}

/** DuckDB's own function over just the two values, so that every type is rounded as it is there. */
function interpolate(call: Quantiles, values: readonly Expression[], share: number): Expression {
  if (call.function === 'quantile_disc') return required(values[0], 'a value');
  const fraction = call.function === 'median' ? [] : [cast(literal(String(share)), 'DOUBLE')];
  // Between an infinity and itself there would be no number.
  const list = sql`[${share === 0 ? values.slice(0, 1) : values}]`;
  return apply('list_aggregate', list, literal(call.function), ...fraction);
}

function locate({ function: name, areDecimal }: Quantiles, text: string, count: number): Between {
  const fromTop = text.startsWith('-') && Number(text) !== 0;
  const digits = text.replace('-', '');
  const place = (index: number): number => (fromTop ? count - 1 - index : index);
  if (name !== 'quantile_disc') {
    const index = (count - 1) * Number(digits);
    const share = index - Math.floor(index);
    const places = [place(Math.floor(index)), place(Math.ceil(index))] as const;
    return { places, share: fromTop ? -share : share };
  }
  const [whole = '', decimals = ''] = digits.split('.');
  const scale = 10n ** BigInt(decimals.length);
  const above = areDecimal
    ? Number((BigInt(count) * (scale - BigInt(whole + decimals))) / scale)
    : Math.floor(count - count * Number(digits));
  const index = place(Math.max(count - above, 1) - 1);
  return { places: [index, index], share: 0 };
}
