/** Random queries that need more than a hash shuffle: global windows, whole-table aggregates, joins with no equality. */
import fc from 'fast-check';

const oneOf = (...choices) => fc.constantFrom(...choices);
const from = (template, ...parts) => fc.tuple(...parts).map((values) => template(...values));
const some = (item) => fc.array(item, { minLength: 1, maxLength: 3 });

/** Synthetic rows with ties, NULLs, NaN, infinities, both zeros and one dominant `k`. Only `id` is unique. */
function awkwardRows(count, salt) {
  const pick = (choices, column) => `CAST(hash(i, ${salt}, ${column}) % ${choices} AS INTEGER)`;
  const maybe = (value, column) => `CASE WHEN ${pick(6, column + 50)} > 0 THEN ${value} END`;
  return `SELECT CAST(i AS INTEGER) AS id,
    ${maybe(`if(${pick(3, 1)} > 0, 1, ${pick(12, 2)} - 4)`, 1)} AS k,
    ${maybe(`CAST(${pick(60, 3)} - 20 AS BIGINT)`, 3)} AS v,
    ${maybe(`['nan', 'inf', '-inf', '0', '-0.0', '1.5', '-2.25', '7', '8', '1e300'][${pick(10, 4)} + 1]::DOUBLE`, 4)} AS f,
    ${maybe(`CAST(${pick(900, 5)} / 20 - 9 AS DECIMAL(7, 2))`, 5)} AS d,
    ${maybe(`TIMESTAMP '2024-01-29' + to_hours(${pick(80, 6)} * 18)`, 6)} AS ts,
    ${maybe(`['a', 'A', 'á', 'b', 'B', '', 'ab', 'Zz'][${pick(8, 7)} + 1]`, 7)} AS s,
    ${maybe(`[INTERVAL 1 MONTH, INTERVAL 30 DAY, INTERVAL 25 HOUR, INTERVAL 1 DAY, INTERVAL 24 HOUR][${pick(5, 8)} + 1]`, 8)} AS span
  FROM range(${count}) AS r(i)`;
}

export const TABLES = { a: awkwardRows(70, 1), b: awkwardRows(30, 2) };

const rowsOf = (table) =>
  fc.oneof(
    { weight: 5, arbitrary: fc.constant(table) },
    oneOf('id < 0', 'id = 20', 'id % 11 = 0', 'id > 24', 'k IS NULL').map((where) => `(FROM ${table} WHERE ${where})`),
  );
const direction = oneOf('', ' DESC', ' NULLS FIRST', ' DESC NULLS FIRST');
const key = from(
  (value, way) => value + way,
  oneOf('k', 'k', 'v', 'f', 'd', 'ts', 's', 's COLLATE nocase', 's COLLATE noaccent.nocase', 'span', '[k, v]', 'v > 0'),
  direction,
);
const keys = fc.array(key, { minLength: 1, maxLength: 2 }).map((all) => all.join(', '));

const filter = oneOf('', '', ' FILTER (WHERE v > 3)');
const mergeable = from(
  (call, where) => call + where,
  oneOf(
    ...['sum(v)', 'sum(d)', 'count(*)', 'count(s)', 'avg(v)', 'avg(d)', 'min(s)', 'max(ts)', 'max(nullif(f, 0))'],
    ...[
      'var_pop(v)',
      'bool_or(v > 30)',
      'bit_xor(v)',
      'count_if(v > 0)',
      'arg_max(s, id * 37 % 71)',
      'covar_pop(v, d)',
    ],
  ),
  filter,
);
const holistic = from(
  (call, where) => call + where,
  oneOf('median(v)', 'quantile_disc(d, 0.3)', 'count(DISTINCT k)', 'sum(DISTINCT v)', 'entropy(s)'),
  filter,
);
const nulls = oneOf('', ' IGNORE NULLS');
const picking = fc.oneof(
  from((name, skip) => `${name}(s${skip})`, oneOf('first_value', 'last_value'), nulls),
  from((nth, skip) => `nth_value(v, ${nth}${skip})`, oneOf(1, 2, 9, 40), nulls),
);

/** Frames that end on both sides, and frames that are open at one end or both. */
function frames(unit, near, far) {
  const exclude = oneOf('', '', '', ' EXCLUDE CURRENT ROW', ' EXCLUDE GROUP', ' EXCLUDE TIES');
  const bound = (offset) =>
    fc.oneof(
      fc.constant('CURRENT ROW'),
      from((n, way) => `${n} ${way}`, offset, oneOf('PRECEDING', 'FOLLOWING')),
    );
  const rank = (one) => ['PRECEDING', 'ROW', 'FOLLOWING'].findIndex((end) => one.endsWith(end));
  const between = (start, end) => from((a, b, but) => `${unit} BETWEEN ${a} AND ${b}${but}`, start, end, exclude);
  const closed = from(
    (ends, but) => `${unit} BETWEEN ${ends.sort((a, b) => rank(a) - rank(b)).join(' AND ')}${but}`,
    fc.array(bound(fc.oneof(near, near, far)), { minLength: 2, maxLength: 2 }),
    exclude,
  );
  const [first, last] = [fc.constant('UNBOUNDED PRECEDING'), fc.constant('UNBOUNDED FOLLOWING')];
  return { closed, open: fc.oneof(between(first, bound(near)), between(bound(near), last), between(first, last)) };
}

function framed(order, { closed, open }, ...more) {
  const over = (calls, frame) =>
    from(
      (all, keys, bounds) => all.map((call) => `${call} OVER (ORDER BY ${keys} ${bounds})`),
      some(calls),
      order,
      frame,
    );
  return fc.oneof(over(fc.oneof(mergeable, holistic, ...more), closed), over(fc.oneof(mergeable, ...more), open));
}

const counts = [oneOf(0, 1, 3, 25), oneOf(5000, 'id % 9')] as const;
const total = fc.oneof(
  keys.map((all) => `${all}, id`),
  fc.constant('id DESC'),
);
const ordered = (calls, order) =>
  from((all, by) => all.map((call) => `${call} OVER (ORDER BY ${by})`), some(calls), order);
const windows = fc.oneof(
  ordered(
    fc.oneof(oneOf('rank()', 'dense_rank()', 'percent_rank()', 'cume_dist()', 'count(DISTINCT v)'), mergeable),
    keys,
  ),
  ordered(
    fc.oneof(
      oneOf(
        'row_number()',
        'ntile(4)',
        'ntile(100)',
        'ntile(id % 3 + 1)',
        'list(k)',
        "string_agg(s, '-')",
        'lead(s, k, s)',
      ),
      from((name, by, skip) => `${name}(v, ${by}${skip})`, oneOf('lag', 'lead'), oneOf(0, 1, 4, 33, -2), nulls),
      picking,
    ),
    total,
  ),
  framed(total, frames('ROWS', ...counts), picking),
  framed(keys, frames('GROUPS', ...counts)),
  framed(
    from((value, way) => value + way, oneOf('k', 'v', 'd', 'f'), direction),
    frames('RANGE', oneOf(0, 2, 15), oneOf('id % 9')),
  ),
  framed(
    direction.map((way) => `ts${way}`),
    frames('RANGE', oneOf('INTERVAL 2 DAY', 'INTERVAL 1 MONTH'), oneOf('to_days(id)')),
  ),
  some(fc.oneof(mergeable, holistic)).map((all) => all.map((call) => `${call} OVER ()`)),
);

const fraction = oneOf(0, 1, 0.5, 0.29, 0.999, -0.25, '[0.75, 0.1]', '0.07::DOUBLE');
const aggregate = fc.oneof(
  mergeable,
  holistic,
  from(
    (value, at) => `quantile_cont(${value}, ${at})`,
    oneOf('k', 'v', 'd', 'ts', 'ts::DATE', 'v / 3', 'v::FLOAT'),
    fraction,
  ),
  from(
    (value, at) => `quantile_disc(${value}, ${at})`,
    oneOf('k', 'd', 'ts', 's', 'nullif(f, 0)', 'v::HUGEINT'),
    fraction,
  ),
  from(
    (name, value) => `${name}(${value})`,
    oneOf('median', 'mode', 'histogram'),
    oneOf('k', 'v', 'd', 'ts', 's', 'v > 0'),
  ),
  from(
    (name, order) => `${name}(s ORDER BY ${order})`,
    oneOf('first', 'last', 'any_value', 'string_agg', 'list'),
    total,
  ),
  from(
    (name, value) => `${name}(${value})`,
    oneOf('skewness', 'kurtosis', 'sem', 'fsum', 'favg', 'mad'),
    oneOf('k', 'v', 'd'),
  ),
  oneOf(
    'avg(ts)',
    "avg(ts - TIMESTAMP '2024-01-01')",
    'avg(ts::TIME)',
    'mad(ts)',
    'max(v, 4)',
    'approx_count_distinct(d)',
    'regr_sxy(v, k)',
  ),
);

const less = oneOf('<', '<=');
const unequal = fc.oneof(
  from(
    ([x, width], low, high) => `r.${x} - ${width} ${low} l.${x} AND l.${x} ${high} r.${x} + ${width}`,
    oneOf(['k', 1], ['v', 3], ['f', 1], ['d', 0.5], ['ts', 'INTERVAL 1 DAY']),
    less,
    less,
  ),
  from((low, high) => `l.k ${low} r.v AND r.k ${high} l.v`, less, less),
  oneOf(
    ...['r.id BETWEEN l.k AND l.v', 'l.d BETWEEN r.k AND r.v', 'l.s COLLATE nocase BETWEEN r.s AND upper(r.s)'],
    ...['l.span >= r.span AND l.span <= r.span', 'l.v > r.v + 40', 'l.k <> r.k AND l.id < 5', 'l.v = r.v OR l.d = r.d'],
  ),
);
const joinType = oneOf('INNER', 'LEFT', 'RIGHT', 'FULL', 'SEMI', 'ANTI');
const selected = (type, right) => (type === 'SEMI' || type === 'ANTI' ? 'l.id' : `l.id, ${right}`);

/** The one frame made here that is gathered: it counts rows, too far for edge rows, yet depends on peers. */
const GATHERED = /ROWS BETWEEN [^)]*(5000|id % 9)[^)]*EXCLUDE (GROUP|TIES)/;
const spread = windows.filter((calls) => !GATHERED.test(calls.join()));

/** With no rows on the left, DuckDB itself never ends. asof.test.ts has that case. */
const ENDLESS = /id < 0\) AS l ASOF (RIGHT|FULL)/;

export const query = fc.oneof(
  { weight: 5, arbitrary: from((calls, rows) => `SELECT id, ${calls.join(', ')} FROM ${rows}`, spread, rowsOf('a')) },
  {
    weight: 2,
    arbitrary: from((calls, rows) => `SELECT ${calls.join(', ')} FROM ${rows}`, some(aggregate), rowsOf('a')),
  },
  {
    weight: 2,
    arbitrary: from(
      (type, l, r, on, more) =>
        `SELECT ${selected(type, 'r.id')} FROM ${l} AS l ${type} JOIN ${r} AS r ON ${on}${more}`,
      ...[joinType, rowsOf('a'), rowsOf('b'), unequal, oneOf('', '', ' AND (l.id + r.id) % 3 > 0')],
    ),
  },
  // Of right rows with the same time, any may be picked, so the right side has no two alike. With a key, DuckDB's own
  // answer cannot be relied on: see asof.test.ts.
  from(
    (type, l, time, operator) => `SELECT ${selected(type, 'r.time')} FROM ${l} AS l ASOF ${type} JOIN
      (SELECT DISTINCT ${time} AS time FROM b) AS r ON l.${time} ${operator} r.time`,
    ...[joinType, rowsOf('a'), oneOf('v', 'd', 'ts', 's'), oneOf('<', '<=', '>', '>=')],
  ).filter((sql) => !ENDLESS.test(sql)),
);
