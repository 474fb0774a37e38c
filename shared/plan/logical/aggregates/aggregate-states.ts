/** How each aggregate splits into parts that can be merged. Adding an aggregate is adding a row. */
import { average, compensated, exported, geometricMean, moments, sum, weightedMean } from './numeric-states.ts';
import { byAggregate, byList, type Splitter, type State, SUM } from './state.ts';

type Splitters = Readonly<Record<string, Splitter | undefined>>;

/** The aggregate of the parts' aggregates is the aggregate of the whole. */
const reapplied =
  (name: string, merge = name): Splitter =>
  ({ args, over }) => ({
    partials: { [name]: over(`${name}(${args.join(', ')})`) },
    merges: { all: { of: `@${name}`, by: byAggregate(merge) } },
    finish: '@merged.all',
  });

const counted =
  (name: string): Splitter =>
  ({ args, type, over }) => ({
    partials: { count: over(`${name}(${args.join(', ')})`) },
    merges: { count: { of: '@count', by: SUM } },
    finish: `CAST(coalesce(@merged.count, 0) AS ${type})`,
  });

const countIf: Splitter = ({ args, over }) => ({
  partials: { count: `CAST(${over(`count_if(${args[0]})`)} AS BIGINT)` },
  merges: { count: { of: '@count', by: SUM } },
  finish: 'CAST(@merged.count AS HUGEINT)',
});

/** Each part gives its own first value with that row's sort keys. Parts arrive in input order, which settles the rest. */
const positional =
  (name: 'first' | 'last' | 'any_value'): Splitter =>
  ({ args: [x], orders, over }) => {
    const where = name === 'any_value' ? `(${x}) IS NOT NULL` : undefined;
    const orderBy = (values: readonly string[]): string =>
      orders.length === 0 ? '' : ` ORDER BY ${orders.map((key, index) => `${values[index]} ${key.direction}`)}`;
    const own = orderBy(orders.map(({ value }) => value));
    // Not any_value, which would skip a key that is NULL.
    const pick = name === 'last' ? name : 'first';
    const keys = orders.map(({ value }, index) => [`key${index}`, over(`${pick}(${value}${own})`, where)]);
    return {
      partials: {
        value: over(`${pick}(${x}${own})`, where),
        rows: over('count(*)', where),
        ...Object.fromEntries(keys),
      },
      merges: { value: `${pick}(@value${orderBy(keys.map(([key]) => `@${key}`))}) FILTER (WHERE @rows > 0)` },
      finish: '@merged.value',
    };
  };

type End = 'min' | 'max';

function firstOfLists(end: End, lists: string, count: string | undefined): string {
  return `list_sort(flatten(list(${lists})), '${end === 'min' ? 'ASC' : 'DESC'}')[:CAST(${count} AS BIGINT)]`;
}

const extreme =
  (end: End): Splitter =>
  (usage) => {
    const { args, over } = usage;
    if (args.length === 1) return reapplied(end)(usage);
    return {
      partials: { values: over(`${end}(${args.join(', ')})`), count: over(`first(${args[1]})`) },
      merges: { values: firstOfLists(end, '@values', 'max(@count)') },
      finish: 'nullif(@merged.values, [])',
    };
  };

const argExtreme =
  (end: End, variant: '' | '_null' | '_nulls_last' = ''): Splitter =>
  ({ args: [value, by, count], over }): State | undefined => {
    const name = `arg_${end}${variant}`;
    const where = variant ? undefined : `(${value}) IS NOT NULL`;
    const best = (of: string | undefined): string => over(`${name}(${[of, by, count ?? []].flat().join(', ')})`, where);
    if (count === undefined) {
      return {
        partials: { value: best(value), by: best(by), ...(variant === '_nulls_last' && { rows: over('count(*)') }) },
        merges: { value: `${name}(@value, @by)${variant === '_nulls_last' ? ' FILTER (WHERE @rows > 0)' : ''}` },
        finish: '@merged.value',
      };
    }
    if (variant) return undefined;
    return {
      partials: { values: best(value), by: best(by), count: over(`first(${count})`) },
      merges: { pairs: firstOfLists(end, 'list_zip(@by, @values)', 'max(@count)') },
      finish: 'nullif(list_transform(@merged.pairs, lambda pair: pair[2]), [])',
    };
  };

/** Every part has the same bins, but for a last one for other values, which is there only if it is needed. */
const binned =
  (name: string): Splitter =>
  ({ args, over }) => {
    const longer = 'CASE WHEN cardinality(a) > cardinality(b) THEN a ELSE b END';
    const counts =
      'list_zip(map_values(a), map_values(b)), lambda pair: CAST(coalesce(pair[1], 0) + coalesce(pair[2], 0) AS UBIGINT)';
    const both = `map(map_keys(${longer}), list_transform(${counts}))`;
    if (args.length !== 2) return undefined;
    return {
      partials: { bins: over(`${name}(${args.join(', ')})`) },
      merges: { bins: { of: '@bins', by: byList((parts) => `list_reduce(${parts}, lambda a, b: ${both})`) } },
      finish: '@merged.bins',
    };
  };

const sampleVariance = moments(['xx'], 'CASE WHEN n > 1 THEN xx / (n - 1) END');
const sampleDeviation = moments(['xx'], 'CASE WHEN n > 1 THEN sqrt(xx / (n - 1)) END');
const kahanSum = compensated('@merged.sum');

export const STATES: Splitters = {
  count: counted('count'),
  count_star: counted('count'),
  regr_count: counted('regr_count'),
  count_if: countIf,
  countif: countIf,
  approx_count_distinct: exported('approx_count_distinct', 'INTEGER'),
  sum,
  fsum: kahanSum,
  kahan_sum: kahanSum,
  sumkahan: kahanSum,
  favg: compensated('@merged.sum / @merged.count'),
  product: reapplied('product'),
  min: extreme('min'),
  max: extreme('max'),
  bool_and: reapplied('bool_and'),
  bool_or: reapplied('bool_or'),
  bit_and: reapplied('bit_and'),
  bit_or: reapplied('bit_or'),
  bit_xor: reapplied('bit_xor'),
  // Without its bounds it takes them from the statistics of its own task's rows.
  bitstring_agg: (usage) => (usage.args.length === 3 ? reapplied('bitstring_agg', 'bit_or')(usage) : undefined),
  histogram: binned('histogram'),
  histogram_exact: binned('histogram_exact'),
  any_value: reapplied('any_value'),
  first: positional('first'),
  arbitrary: positional('first'),
  last: positional('last'),
  avg: average,
  mean: average,
  geomean: geometricMean,
  geometric_mean: geometricMean,
  wavg: weightedMean,
  weighted_avg: weightedMean,
  arg_min: argExtreme('min'),
  argmin: argExtreme('min'),
  min_by: argExtreme('min'),
  arg_min_null: argExtreme('min', '_null'),
  arg_min_nulls_last: argExtreme('min', '_nulls_last'),
  arg_max: argExtreme('max'),
  argmax: argExtreme('max'),
  max_by: argExtreme('max'),
  arg_max_null: argExtreme('max', '_null'),
  arg_max_nulls_last: argExtreme('max', '_nulls_last'),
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
  ...Object.fromEntries([
    ...['sem', 'skewness', 'kurtosis', 'kurtosis_pop'].map((name) => [name, exported(name, 'DOUBLE')]),
    ...['avgx', 'avgy', 'r2', 'sxx', 'sxy', 'syy'].map((end) => [
      `regr_${end}`,
      exported(`regr_${end}`, 'DOUBLE', 'DOUBLE'),
    ]),
  ]),
};

/** For calls with an ORDER BY of their own. */
export const ORDERED_STATES: Splitters = {
  first: STATES.first,
  arbitrary: STATES.first,
  last: STATES.last,
  any_value: positional('any_value'),
};

const listed: Splitter = ({ args: [x], over }) => ({
  partials: { values: over(`list(${x})`) },
  merges: { values: { of: '@values', by: byList((lists) => `flatten(${lists})`) } },
  finish: '@merged.values',
});

const joined: Splitter = ({ args, over }) => ({
  partials: { text: over(`string_agg(${args.join(', ')})`) },
  merges: { text: { of: '@text', by: byAggregate('string_agg', ...args.slice(1)) } },
  finish: '@merged.text',
});

/** A state as large as its rows spares an aggregate nothing, but lets a running window be spread. */
export const COLLECTING_STATES: Splitters = {
  list: listed,
  array_agg: listed,
  string_agg: joined,
  group_concat: joined,
  listagg: joined,
};

/** The earlier of two parts wins a tie. */
const runningArgExtreme =
  (end: End): Splitter =>
  ({ args: [value, by, count], over }) => {
    const better = `CASE WHEN b.key ${end === 'min' ? '<' : '>'} a.key THEN b ELSE a END`;
    if (count !== undefined) return undefined;
    return {
      partials: { value: over(`arg_${end}(${value}, ${by})`), key: over(`${end}(${by})`, `(${value}) IS NOT NULL`) },
      merges: {
        best: {
          of: 'CASE WHEN @key IS NOT NULL THEN struct_pack(value := @value, key := @key) END',
          by: byList((parts) => `list_reduce(${parts}, lambda a, b: ${better})`),
        },
      },
      finish: '(@merged.best).value',
    };
  };

/** For running windows, where they differ from `STATES`. */
export const RUNNING_STATES: Splitters = {
  ...COLLECTING_STATES,
  ...Object.fromEntries(
    (['min', 'max'] as const).flatMap((end) =>
      [`arg_${end}`, `arg${end}`, `${end}_by`].map((name) => [name, runningArgExtreme(end)]),
    ),
  ),
};
