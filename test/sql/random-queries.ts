/** Random queries. Like the tables of random-tables.ts, each has the columns k, s and v, so that any can read any other. */
import fc from 'fast-check';
import { FAMILIES, from, oneOf, tableOf } from './random-tables.ts';

const aggregate = oneOf(
  'count(*)',
  'count(v)',
  'sum(v)',
  'min(v)',
  'max(k) FILTER (v > 0)',
  'round(avg(v), 5)',
  'round(var_pop(v), 5)',
  'round(covar_pop(k, v), 5)',
  'median(v)',
  'quantile_disc(v, 0.3)',
  'first(v ORDER BY k, v)',
  'count(DISTINCT v)',
  'count(s) + sum(DISTINCT v)',
  'arg_max(v, v) + count(k)',
);
const window = from(
  (call, keys, frame) => `${call} OVER (${keys} ${frame})`,
  oneOf('sum(v)', 'rank()', 'dense_rank()', 'count(*)', 'min(v)', 'count(k)'),
  oneOf('PARTITION BY k', 'PARTITION BY s', 'PARTITION BY k, s', 'PARTITION BY v % 2', '', ''),
  oneOf('ORDER BY v, s, k', 'ORDER BY s DESC', 'ORDER BY v RANGE BETWEEN 2 PRECEDING AND 1 FOLLOWING', ''),
);
const match = oneOf(
  'l.k = r.k',
  'r.k = l.v',
  'l.s = r.s',
  'l.k = r.k AND l.s = r.s',
  'l.k IS NOT DISTINCT FROM r.k',
  'l.s IS NOT DISTINCT FROM r.s',
  'l.k = r.k AND l.v < r.v',
  'l.k = r.k AND r.v > 0',
  'l.k = r.k AND l.v > 0',
  'l.k + 1 = abs(r.k)',
  'l.k > r.k AND l.v = 1',
  'l.s < r.s AND r.v < 0',
  'r.v BETWEEN l.v - 1 AND l.v + 1',
  '(l.k = r.k AND l.v > 0 OR l.v = r.v AND r.k < 0)',
);
const side = oneOf('l', 'r');
const joinType = oneOf('INNER', 'LEFT', 'RIGHT', 'FULL');
const not = oneOf('', 'NOT ');
const quantifier = oneOf('IN', 'NOT IN', '> ALL', '<= ANY', '<> ANY');
const setOperator = oneOf('UNION', 'UNION ALL', 'INTERSECT', 'INTERSECT ALL', 'EXCEPT', 'EXCEPT ALL');

function blocks({ input, number, changed, condition }) {
  return [
    from(
      (t, k, s, v, where) => `SELECT ${k} AS k, ${s} AS s, ${v} AS v FROM ${t} WHERE ${where}`,
      ...[input, number, changed, number, condition],
    ),
    from((t, where) => `SELECT * FROM ${t} WHERE ${where}`, input, condition),
    from(
      (t, k, v, having) => `SELECT ${k} AS k, max(s) AS s, ${v} AS v FROM ${t} GROUP BY 1 HAVING ${having}`,
      ...[input, number, aggregate, oneOf('true', 'count(*) > 1', 'v > 0', 'max(s) IS NULL')],
    ),
    from(
      (t, v, having) => `SELECT k, s, ${v} AS v FROM ${t} GROUP BY ALL HAVING ${having}`,
      ...[input, aggregate, condition],
    ),
    from((t, k, v) => `SELECT ${k} AS k, min(s) AS s, ${v} AS v FROM ${t}`, input, aggregate, aggregate),
    from(
      (t, v, sets) => `SELECT k, s, ${v} AS v FROM ${t} GROUP BY ${sets}`,
      ...[input, aggregate, oneOf('ROLLUP (k, s)', 'CUBE (k, s)', 'GROUPING SETS ((k), (s), (k))')],
    ),
    from((t, k, v) => `SELECT ${k} AS k, s, ${v} AS v FROM ${t}`, input, fc.oneof(number, window), window),
    from((t, value) => `SELECT * FROM ${t} QUALIFY ${value} < 3`, input, window),
    from((l, operator, r) => `FROM ${l} ${operator} FROM ${r}`, input, setOperator, input),
    from((t) => `SELECT DISTINCT * FROM ${t}`, input),
    from(
      (t, limit, offset) => `FROM ${t} ORDER BY v DESC, s, k ${limit} OFFSET ${offset}`,
      ...[input, oneOf('LIMIT 0', 'LIMIT 1', 'LIMIT 4', 'LIMIT 9', 'LIMIT 50%', ''), fc.nat(2)],
    ),
    from(
      (t, value) =>
        `SELECT "1" AS k, s, other AS v FROM (PIVOT (SELECT CAST(sign(k) AS INTEGER) AS sign, * FROM ${t})
          ON sign IN (1, -1 AS other) USING ${value} GROUP BY s)`,
      ...[input, oneOf('count(*)', 'sum(v)', 'median(v)', 'count(DISTINCT k)')],
    ),
    from(
      (t, nulls) => `SELECT ascii(name) - 110 AS k, s, n AS v FROM ${t} UNPIVOT ${nulls} NULLS (n FOR name IN (k, v))`,
      ...[input, oneOf('INCLUDE', 'EXCLUDE')],
    ),
    from((t) => `SELECT whole.* REPLACE (-whole.v AS v) FROM (SELECT l AS whole FROM ${t} AS l)`, input),
    from((t) => `SELECT k, s, coalesce(*COLUMNS('v|k')) AS v FROM ${t} WHERE COLUMNS(['k', 'v']) > -2`, input),
  ];
}

function joins({ input, condition }) {
  return [
    from(
      (l, r, type, on, k, s, v) => `SELECT ${k}.k, ${s}.s, ${v}.v FROM ${l} AS l ${type} JOIN ${r} AS r ON ${on}`,
      ...[input, input, joinType, match, side, side, side],
    ),
    from(
      (l, r, type) => `SELECT k, l.s, r.v FROM ${l} AS l ${type} JOIN ${r} AS r USING (k)`,
      ...[input, input, joinType],
    ),
    from(
      (l, r, type, on) => `SELECT * FROM ${l} AS l ${type} JOIN ${r} AS r ON ${on}`,
      ...[input, input, oneOf('SEMI', 'ANTI'), match],
    ),
    from(
      (l, r, m, first, second, on, where, value) =>
        `SELECT m.k, r.s, ${value} AS v FROM ${l} AS l ${first} JOIN ${r} AS r ON ${on}
          ${second} JOIN ${m} AS m ON m.v = l.v WHERE ${where} GROUP BY m.k, r.s`,
      ...[input, input, input, oneOf('INNER', 'LEFT'), oneOf('INNER', 'INNER', 'LEFT', 'FULL'), match],
      oneOf('true', 'r.v > 0', 'm.v < 3', 'r.k IS NULL', 'l.k = 1 AND m.k > 0 OR l.k = 2 AND r.v < 0'),
      oneOf('count(*)', 'sum(l.v)', 'max(l.k)', 'round(avg(r.v), 5)', 'count(DISTINCT l.v)'),
    ),
    from(
      (t, on, where) =>
        `WITH twice AS (FROM ${t}) SELECT l.k, r.s, r.v FROM (FROM twice WHERE ${where}) AS l JOIN twice AS r ON ${on}`,
      ...[input, match, condition],
    ),
    from(
      (t, type) => `SELECT k, s, n AS v FROM ${t} ${type} JOIN unnest(range(CAST(v % 3 AS BIGINT))) AS z(n) ON true`,
      ...[input, oneOf('INNER', 'LEFT')],
    ),
  ];
}

function subqueries({ input, condition }) {
  // Rows with the columns k, s and v, which depend on the row `l` of the query around them.
  const matching = from((r, on) => `FROM ${r} AS r WHERE ${on}`, input, match);
  const correlated = fc.oneof(
    matching,
    from((rows, limit) => `${rows} ORDER BY v, s, k LIMIT ${limit}`, matching, oneOf('1', '2', '2 OFFSET 1')),
    from((rows, v) => `SELECT k, max(s) AS s, ${v} AS v ${rows} GROUP BY k`, matching, aggregate),
    from((rows, v) => `SELECT count(*) AS k, max(s) AS s, ${v} AS v ${rows}`, matching, aggregate),
    from((rows, v) => `SELECT k + l.v AS k, s, ${v} AS v ${rows}`, matching, oneOf('v', 'rank() OVER (ORDER BY v)')),
    from((a, operator, b) => `${a} ${operator} ${b}`, matching, setOperator, matching),
  );
  const column = oneOf('k', 'v', 's');
  return [
    from((l, no, rows) => `SELECT * FROM ${l} AS l WHERE ${no}EXISTS (${rows})`, input, not, correlated),
    from(
      (l, test, name, rows) =>
        `SELECT k, s, CAST(${name} ${test} (SELECT ${name} FROM ${rows}) AS INTEGER) AS v FROM ${l} AS l`,
      ...[
        input,
        quantifier,
        column,
        fc.oneof(
          input,
          from((rows) => `(${rows})`, correlated),
        ),
      ],
    ),
    from((l, r, no) => `SELECT * FROM ${l} WHERE v ${no}IN (SELECT k FROM ${r})`, input, input, not),
    from((l, no, rows) => `SELECT * FROM ${l} AS l WHERE v ${no}IN (SELECT v FROM (${rows}))`, input, not, correlated),
    from(
      (l, r, value, on) => `SELECT k, s, (SELECT ${value} FROM ${r} AS r WHERE ${on}) AS v FROM ${l} AS l`,
      ...[input, input, aggregate, fc.oneof(match, condition)],
    ),
    from(
      (l, value, rows) => `SELECT k, s, (SELECT ${value} FROM (${rows})) AS v FROM ${l} AS l`,
      ...[input, aggregate, correlated],
    ),
    from(
      (l, type, rows) => `SELECT z.k, l.s, z.v FROM ${l} AS l ${type} JOIN LATERAL (${rows}) AS z ON true`,
      ...[input, oneOf('INNER', 'LEFT'), correlated],
    ),
  ];
}

function queryOf(family) {
  const tables = ['a', 'b', 'c'].map((name) =>
    family.read ? `(SELECT k, ${family.read} AS s, v FROM ${name})` : name,
  );
  return fc.letrec((tie) => {
    const nested = tie('query').map((sql) => `(${sql})`);
    const parts = {
      input: fc.oneof({ maxDepth: 2, depthIdentifier: 'query' }, oneOf(...tables), nested),
      number: oneOf('k', 'v', '-k', 'k + v', 'v % 3', 'coalesce(k, v)', 'abs(v)', '2', family.number),
      changed: oneOf('s', ...family.changed),
      condition: oneOf(
        ...['k > 0', 'k = v', 'v IS NOT NULL', 'k IS NULL', 'k < 2 AND v > -5', 'k IN (1, 2)', 'false'],
        ...[family.test, `v > 0 OR ${family.test}`],
      ),
    };
    return { query: fc.oneof(...blocks(parts), ...joins(parts), ...subqueries(parts)) };
  }).query;
}

const tuning = fc.record(
  {
    splitSize: oneOf(1, 1, 1, '1KB', '1MB'),
    partitions: oneOf(1, 2, 3, 7),
    broadcastLimit: oneOf(0, 0, 1, 400, '1MB'),
  },
  { requiredKeys: ['splitSize'] },
);

/** The rows of the tables a, b and c, a query over them, and the settings to run it with. */
export const randomCase = fc.oneof(
  ...Object.values(FAMILIES).map((family) =>
    from(
      (a, b, c, query, ordered, tuning) => {
        const shown = family.shown ? `SELECT k, ${family.shown} AS s, v FROM (${query})` : query;
        const sql = ordered ? `FROM (${shown}) ORDER BY s DESC, k NULLS FIRST, v` : shown;
        return { tables: { a, b, c }, sql, ordered, tuning };
      },
      ...[tableOf(family), tableOf(family), tableOf(family), queryOf(family), fc.boolean(), tuning],
    ),
  ),
);
