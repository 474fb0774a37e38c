/** The states of sums, means and moments. */
import { decimalScale, isInteger } from '../../../sql/types.ts';
import { byList, type Splitter, SUM, type Usage } from './state.ts';

/** A HUGEINT travels between tasks as text. A sum of narrower integers fits a DECIMAL, which travels as it is. */
function exactSum({ args: [x], over }: Usage, type: string): string {
  const sum = over(`sum(${x})`);
  return (isInteger(type) && !type.endsWith('HUGEINT')) || type === 'BOOLEAN' ? `CAST(${sum} AS DECIMAL(38,0))` : sum;
}

export const sum: Splitter = async (usage) => ({
  partials: { sum: exactSum(usage, usage.type === 'HUGEINT' ? await usage.argType() : usage.type) },
  merges: { sum: { of: '@sum', by: SUM } },
  finish: `CAST(@merged.sum AS ${usage.type})`,
});

export const average: Splitter = async (usage) => {
  const { args, type, argType, over } = usage;
  const [x] = args;
  if (type !== 'DOUBLE') return exported('avg', type)(usage);
  const input = await argType();
  const scale = decimalScale(input);
  // As in DuckDB, a decimal's digits are divided just once, so that a mean of exactly 41.65 rounds as it does there.
  const finish = scale
    ? `CAST(replace(CAST(@merged.sum AS VARCHAR), '.', '') AS DOUBLE) / (@merged.count * 1e${scale})`
    : 'CAST(@merged.sum AS DOUBLE) / @merged.count';
  return {
    partials: {
      sum: scale !== undefined || isInteger(input) ? exactSum(usage, input) : over(`sum(CAST(${x} AS DOUBLE))`),
      count: over(`count(${x})`),
    },
    merges: { sum: { of: '@sum', by: SUM }, count: { of: '@count', by: SUM } },
    finish,
  };
};

export const geometricMean: Splitter = ({ args: [x], over }) => ({
  partials: { sum: over(`sum(ln(${x}))`), count: over(`count(${x})`) },
  merges: { sum: { of: '@sum', by: SUM }, count: { of: '@count', by: SUM } },
  finish: 'exp(@merged.sum / @merged.count)',
});

export const weightedMean: Splitter = ({ args: [x, weight], over }) => ({
  partials: {
    sum: over(`sum((${x}) * (${weight}))`),
    weight: over(`sum(CASE WHEN (${x}) IS NOT NULL THEN ${weight} ELSE 0 END)`),
  },
  merges: { sum: { of: '@sum', by: SUM }, weight: { of: '@weight', by: SUM } },
  finish: '@merged.sum / @merged.weight',
});

/** DuckDB's own state, as bytes. Only a state of the same function can turn them back, so an empty one is made for that. */
export const exported =
  (name: string, ...types: string[]): Splitter =>
  ({ args, over }) => ({
    partials: { state: `CAST(${over(`${name}(${args.join(', ')})`)} EXPORT_STATE AS BLOB)` },
    merges: {
      states: 'list(@state)',
      empty: `${name}(${types.map((type) => `CAST(NULL AS ${type})`).join(', ')}) EXPORT_STATE`,
    },
    finish:
      'finalize(combine(@merged.empty, list_reduce(@merged.states, ' +
      'lambda a, b: CAST(combine(combine(@merged.empty, b), a) AS BLOB))))',
  });

/**
 * A Kahan sum hands on its rounding error too. DuckDB shows that only in the exported state, as the little-endian
 * double in bytes 17 to 24, and its own `combine` adds it where it should subtract.
 */
export const compensated =
  (finish: string): Splitter =>
  ({ args: [x], over }) => {
    const bytes = Array.from({ length: 8 }, (_, index) => `(@state)[${24 - index}:${24 - index}]`);
    const error = `CAST(CAST(${bytes.join(' || ')} AS BIT) AS DOUBLE)`;
    const terms = `CASE WHEN isfinite(${error}) AND ${error} <> 0 THEN [@sum, -${error}] ELSE [@sum] END`;
    return {
      partials: {
        sum: over(`fsum(${x})`),
        state: `CAST(${over(`fsum(${x})`)} EXPORT_STATE AS BLOB)`,
        count: over(`count(${x})`),
      },
      merges: { sum: `list_aggregate(flatten(list(${terms})), 'fsum')`, count: 'sum(@count)' },
      finish,
    };
  };

/**
 * Variance and its kin, from each part's count, means and sums of products about those means, merged pairwise (Chan,
 * Golub and LeVeque, 1979). Raw sums of squares would cancel when the mean is large beside the spread.
 * `finish` reads `n`, the means `x` and `y`, and the `products` that it asks for.
 */
export const moments =
  (products: readonly ('xx' | 'yy' | 'xy')[], finish: string): Splitter =>
  ({ args, over }) => {
    const values = args.map((arg) => `CAST(${arg} AS DOUBLE)`);
    // As SQL has it, the dependent variable comes first.
    const axes: Readonly<Record<string, string | undefined>> =
      values.length === 1 ? { x: values[0] } : { y: values[0], x: values[1] };
    const names = Object.keys(axes);
    const calls = [
      ['n', 'count(*)'],
      ...names.flatMap((axis) => [
        [axis, `favg(${axes[axis]})`],
        [`min_${axis}`, `min(${axes[axis]})`],
        [`max_${axis}`, `max(${axes[axis]})`],
      ]),
      ...products.map((pair) => [
        pair,
        pair === 'xy' ? `covar_pop(${values.join(', ')})` : `var_pop(${axes[pair.charAt(0)]})`,
      ]),
    ];
    // The mean of equal values must be that value exactly, or a constant column would show a spread.
    const part = [
      'n := CAST(@n AS DOUBLE)',
      ...names.map((axis) => `${axis} := CASE WHEN @min_${axis} = @max_${axis} THEN @min_${axis} ELSE @${axis} END`),
      ...products.map((pair) => `${pair} := @${pair} * @n`),
    ];
    const gap = (axis: string): string => `(b.${axis} - a.${axis})`;
    const both = [
      'n := a.n + b.n',
      ...names.map((axis) => `${axis} := a.${axis} + ${gap(axis)} * b.n / (a.n + b.n)`),
      ...products.map(
        (pair) =>
          `${pair} := a.${pair} + b.${pair} + ${gap(pair.charAt(0))} * ${gap(pair.charAt(1))} * a.n * b.n / (a.n + b.n)`,
      ),
    ];
    const where = args.map((arg) => `(${arg}) IS NOT NULL`).join(' AND ');
    return {
      partials: Object.fromEntries(calls.map(([key, call = '']) => [key, over(call, where)])),
      merges: {
        all: {
          of: `CASE WHEN @n > 0 THEN struct_pack(${part.join(', ')}) END`,
          by: byList((parts) => `list_reduce(${parts}, lambda a, b: struct_pack(${both.join(', ')}))`),
        },
      },
      finish: finish.replace(/\b(n|x|y|xx|yy|xy)\b/g, '(@merged.all).$1'),
    };
  };
