/** Aggregates that pick values by their place in order. */
import { required } from '../../../errors.ts';
import { ref, sql } from '../../../sql/expression.ts';
import { print } from '../../../sql/print.ts';
import { isNumber } from '../../../sql/types.ts';
import type { Method, Quantiles } from '../calls.ts';
import { assign, toExpression } from '../expressions.ts';
import type { Methods, OneValueCall } from './frequencies.ts';

export const MEDIAN: Quantiles = {
  kind: 'quantiles',
  function: 'median',
  fractions: ['0.5'],
  areDecimal: true,
  isList: false,
};

async function quantiles({ catalog, call }: OneValueCall, name: Quantiles['function']): Promise<Method | undefined> {
  const { children, order_bys } = call;
  // In `percentile_cont(0.9) WITHIN GROUP (ORDER BY x DESC)`, the fraction is the only argument.
  const fraction = children[children.length === 1 ? 0 : 1];
  const [order] = order_bys.orders;
  if (!fraction || (children.length === 1) !== (order !== undefined)) return undefined;
  const value = print(await toExpression(catalog, fraction, []));
  const [row] = await catalog.session.rows<{ type: string; text: string | null }>(
    `SELECT typeof(${value}) AS type, CAST(${value} AS VARCHAR) AS text`,
  );
  const { type, text } = required(row, 'the fractions');
  const fractions = text?.match(/[^[\], ]+/g);
  if (!fractions || !/^(DECIMAL|DOUBLE|INTEGER)/.test(type)) return undefined;
  const negated = (fraction: string): string => (fraction.startsWith('-') ? fraction.slice(1) : `-${fraction}`);
  return {
    kind: 'quantiles',
    function: name,
    fractions: order?.type === 'DESCENDING' ? fractions.map(negated) : fractions,
    areDecimal: type.startsWith('DECIMAL'),
    isList: type.endsWith(']'),
  };
}

/** A distance between times is held as a timestamp, since DuckDB interpolates those and not intervals. */
async function mad({ catalog, value, type }: OneValueCall): Promise<Method | undefined> {
  if (!isNumber(value.type) && !/^(DATE|TIME|TIMESTAMP|TIMESTAMP WITH TIME ZONE)$/.test(value.type)) return undefined;
  const median = required((await assign(catalog, [sql`median(${ref(value)})`], ['median']))[0], 'a median').column;
  const distance = isNumber(value.type)
    ? sql(['CAST(abs(CAST(', ` AS ${type}) - `, `) AS ${type})`], ref(value), ref(median))
    : sql`make_timestamp(abs(epoch_us(${ref(value)}) - epoch_us(${ref(median)})))`;
  const deviation = required((await assign(catalog, [distance], ['deviation']))[0], 'a deviation');
  const result = ref(deviation.column);
  return { kind: 'mad', median, deviation, finish: isNumber(value.type) ? result : sql`${result} - TIMESTAMP 'epoch'` };
}

const discrete = (one: OneValueCall): Promise<Method | undefined> => quantiles(one, 'quantile_disc');

export const QUANTILE_METHODS: Methods = {
  median: async () => MEDIAN,
  quantile_cont: (one) => quantiles(one, 'quantile_cont'),
  quantile_disc: discrete,
  quantile: discrete,
  approx_quantile: discrete,
  reservoir_quantile: discrete,
  mad,
};
