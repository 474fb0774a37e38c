/**
 * How each aggregate splits into parts that can be merged. Adding an aggregate is adding a row.
 * `@arg0` is the first argument. In `merges`, `@name` is a partial; in `finish`, `@merged.name` is a merge.
 */
import { decimalScale, isInteger } from '../../sql/types.ts';

interface State {
  /** Aggregates over a task's rows. */
  readonly partials: Readonly<Record<string, string>>;
  /** The rows that count, where the partials do not skip the others themselves. */
  readonly where?: string;
  readonly merges: Readonly<Record<string, string>>;
  readonly finish: string;
}

interface Usage {
  readonly args: readonly string[];
  /** Of the result. */
  readonly type: string;
  argType(): Promise<string>;
}

/** Undefined for a form that does not split. */
type Splitter = (usage: Usage) => State | undefined | Promise<State | undefined>;

/** The aggregate of the parts' aggregates is the aggregate of the whole. */
const reapplied =
  (name: string): Splitter =>
  ({ args }) =>
    args.length === 1
      ? { partials: { [name]: `${name}(${args[0]})` }, merges: { all: `${name}(@${name})` }, finish: '@merged.all' }
      : undefined;

const counted =
  (name: string): Splitter =>
  ({ args, type }) => ({
    partials: { count: `${name}(${args.join(', ')})` },
    merges: { count: 'sum(@count)' },
    finish: `CAST(coalesce(@merged.count, 0) AS ${type})`,
  });

const countIf: Splitter = ({ args }) => ({
  partials: { count: `count_if(${args[0]})` },
  merges: { count: 'sum(@count)' },
  finish: '@merged.count',
});

const average: Splitter = async ({ args: [x], type, argType }) => {
  if (type !== 'DOUBLE') return undefined;
  const input = await argType();
  const scale = decimalScale(input);
  // As in DuckDB, a decimal's digits are divided just once, so that a mean of exactly 41.65 rounds as it does there.
  const finish = scale
    ? `CAST(replace(CAST(@merged.sum AS VARCHAR), '.', '') AS DOUBLE) / (@merged.count * 1e${scale})`
    : 'CAST(@merged.sum AS DOUBLE) / @merged.count';
  return {
    partials: {
      sum: `sum(${scale !== undefined || isInteger(input) ? x : `CAST(${x} AS DOUBLE)`})`,
      count: `count(${x})`,
    },
    merges: { sum: 'sum(@sum)', count: 'sum(@count)' },
    finish,
  };
};

/** Parts arrive in input order. One that saw no row must not supply its NULL. */
const positional =
  (name: string): Splitter =>
  ({ args }) => ({
    partials: { value: `${name}(${args[0]})`, rows: 'count_star()' },
    merges: { value: `${name}(@value) FILTER (WHERE @rows > 0)` },
    finish: '@merged.value',
  });

const argExtreme =
  (extreme: 'min' | 'max', keepsNull = false): Splitter =>
  ({ args }) => {
    const [value, by] = args;
    if (args.length !== 2) return undefined;
    const name = keepsNull ? `arg_${extreme}_null` : `arg_${extreme}`;
    return {
      partials: { value: `${name}(${value}, ${by})`, by: `${name}(${by}, ${by})` },
      where: keepsNull ? undefined : `(${value}) IS NOT NULL`,
      merges: { value: `${name}(@value, @by)` },
      finish: '@merged.value',
    };
  };

/**
 * Variance and its kin, from each part's count, means and sums of products about those means, merged pairwise (Chan,
 * Golub and LeVeque, 1979). Raw sums of squares would cancel when the mean is large beside the spread.
 * `finish` reads `n`, the means `x` and `y`, and the `products` that it asks for.
 */
const moments =
  (products: readonly ('xx' | 'yy' | 'xy')[], finish: string): Splitter =>
  ({ args }) => {
    const values = args.map((arg) => `CAST(${arg} AS DOUBLE)`);
    // As SQL has it, the dependent variable comes first.
    const axes: Readonly<Record<string, string | undefined>> =
      values.length === 1 ? { x: values[0] } : { y: values[0], x: values[1] };
    const names = Object.keys(axes);
    const partials = Object.fromEntries([
      ['n', 'count_star()'],
      ...names.flatMap((axis) => [
        [axis, `favg(${axes[axis]})`],
        [`min_${axis}`, `min(${axes[axis]})`],
        [`max_${axis}`, `max(${axes[axis]})`],
      ]),
      ...products.map((pair) => [
        pair,
        pair === 'xy' ? `covar_pop(${values.join(', ')})` : `var_pop(${axes[pair.charAt(0)]})`,
      ]),
    ]);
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
    const parts = `list(struct_pack(${part.join(', ')})) FILTER (WHERE @n > 0)`;
    return {
      partials,
      where: args.map((arg) => `(${arg}) IS NOT NULL`).join(' AND '),
      merges: { all: `list_reduce(${parts}, lambda a, b: struct_pack(${both.join(', ')}))` },
      finish: finish.replace(/\b(n|x|y|xx|yy|xy)\b/g, '(@merged.all).$1'),
    };
  };

const sampleVariance = moments(['xx'], 'CASE WHEN n > 1 THEN xx / (n - 1) END');
const sampleDeviation = moments(['xx'], 'CASE WHEN n > 1 THEN sqrt(xx / (n - 1)) END');

export const STATES: Readonly<Record<string, Splitter | undefined>> = {
  count: counted('count'),
  count_star: counted('count_star'),
  regr_count: counted('regr_count'),
  count_if: countIf,
  countif: countIf,
  sum: reapplied('sum'),
  fsum: reapplied('fsum'),
  product: reapplied('product'),
  min: reapplied('min'),
  max: reapplied('max'),
  bool_and: reapplied('bool_and'),
  bool_or: reapplied('bool_or'),
  bit_and: reapplied('bit_and'),
  bit_or: reapplied('bit_or'),
  bit_xor: reapplied('bit_xor'),
  any_value: reapplied('any_value'),
  first: positional('first'),
  arbitrary: positional('first'),
  last: positional('last'),
  avg: average,
  mean: average,
  arg_min: argExtreme('min'),
  argmin: argExtreme('min'),
  min_by: argExtreme('min'),
  arg_min_null: argExtreme('min', true),
  arg_max: argExtreme('max'),
  argmax: argExtreme('max'),
  max_by: argExtreme('max'),
  arg_max_null: argExtreme('max', true),
  var_pop: moments(['xx'], 'xx / n'),
  var_samp: sampleVariance,
  variance: sampleVariance,
  stddev_pop: moments(['xx'], 'sqrt(xx / n)'),
  stddev_samp: sampleDeviation,
  stddev: sampleDeviation,
  covar_pop: moments(['xy'], 'xy / n'),
  covar_samp: moments(['xy'], 'CASE WHEN n > 1 THEN xy / (n - 1) END'),
  corr: moments(
    ['xx', 'yy', 'xy'],
    `CASE WHEN xx = 0 OR yy = 0 THEN 'NaN' ELSE xy / n / (sqrt(xx / n) * sqrt(yy / n)) END`,
  ),
  regr_slope: moments(['xx', 'xy'], `CASE WHEN xx = 0 THEN 'NaN' ELSE xy / xx END`),
  regr_intercept: moments(['xx', 'xy'], 'CASE WHEN xx <> 0 THEN y - xy / xx * x END'),
};
