/** Random tables and queries. Every relation has the columns k, s and v, so that any query can read any other. */
import fc from 'fast-check';

const oneOf = (...choices) => fc.constantFrom(...choices);
const from = (template, ...parts) => fc.tuple(...parts).map((values) => template(...values));

const key = fc.oneof(
  { weight: 3, arbitrary: fc.constant(1) },
  { weight: 5, arbitrary: fc.integer({ min: -3, max: 3 }) },
  fc.constant('NULL'),
);
const row = from(
  (k, s, v) => `(${k}, ${s}, ${v})`,
  key,
  oneOf("'a'", "'A'", "'b'", "''", "'1'", 'NULL'),
  fc.option(fc.integer({ min: -9, max: 9 }), { nil: 'NULL' }),
);

/** A query for a table's rows: duplicates, NULLs and one dominant key are likely, and it may be empty. */
export const table = from(
  (rows, type) => `SELECT CAST(k AS ${type}) AS k, CAST(s AS VARCHAR) AS s, CAST(v AS INTEGER) AS v
    FROM (VALUES (NULL, NULL, NULL)${rows.map((one) => `, ${one}`).join('')}) AS rows(k, s, v) OFFSET 1`,
  fc.oneof(fc.constant([]), { weight: 7, arbitrary: fc.array(row, { maxLength: 25, size: 'max' }) }),
  oneOf('TINYINT', 'INTEGER', 'BIGINT', 'DOUBLE', 'FLOAT', 'DECIMAL(6, 2)'),
);

const number = oneOf('k', 'v', '-k', 'k + v', 'v % 3', 'coalesce(k, v)', 'length(s)', 'abs(v)', '2');
const text = oneOf('s', 'lower(s)', "coalesce(s, 'b')", "'a'");
const condition = oneOf(
  'k > 0',
  'k = v',
  'v IS NOT NULL',
  'k IS NULL',
  "s <> 'a'",
  'k < 2 AND v > -5',
  "v > 0 OR s = 'A'",
  'false',
);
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
  'count(DISTINCT v)',
  'count(DISTINCT s) + sum(DISTINCT v)',
  'arg_max(v, v) + count(k)',
);
const window = from(
  (call, keys) => `${call} OVER (${keys} ORDER BY v, s, k)`,
  oneOf('sum(v)', 'rank()', 'count(*)', 'first_value(v)'),
  oneOf('PARTITION BY k', 'PARTITION BY s', 'PARTITION BY k, s', 'PARTITION BY v % 2', ''),
);
const match = oneOf(
  'l.k = r.k',
  'r.k = l.v',
  'l.s = r.s',
  'l.k = r.k AND l.s = r.s',
  'l.k IS NOT DISTINCT FROM r.k',
  'l.k = r.k AND l.v < r.v',
  'l.k = r.k AND r.v > 0',
  'l.k = r.k AND l.v > 0',
  'l.k + 1 = abs(r.k)',
  'l.k > r.k AND l.v = 1',
);
const side = oneOf('l', 'r');
const joinType = oneOf('INNER', 'LEFT', 'RIGHT', 'FULL');
const not = oneOf('', 'NOT ');

export const { query } = fc.letrec((tie) => {
  const input = fc.oneof({ maxDepth: 2, depthIdentifier: 'query' }, oneOf('a', 'b', 'c'), {
    weight: 3,
    arbitrary: tie('query').map((sql) => `(${sql})`),
  });
  return {
    query: fc.oneof(
      from(
        (t, k, s, v, where) => `SELECT ${k} AS k, ${s} AS s, ${v} AS v FROM ${t} WHERE ${where}`,
        input,
        number,
        text,
        number,
        condition,
      ),
      from((t, where) => `SELECT * FROM ${t} WHERE ${where}`, input, condition),
      from(
        (t, k, v, having) => `SELECT ${k} AS k, max(s) AS s, ${v} AS v FROM ${t} GROUP BY 1 HAVING ${having}`,
        input,
        number,
        aggregate,
        fc.oneof(fc.constant('true'), condition),
      ),
      from(
        (t, v, having) => `SELECT k, s, ${v} AS v FROM ${t} GROUP BY ALL HAVING ${having}`,
        input,
        aggregate,
        condition,
      ),
      from((t, k, v) => `SELECT ${k} AS k, min(s) AS s, ${v} AS v FROM ${t}`, input, aggregate, aggregate),
      from((t, v) => `SELECT k, s, ${v} AS v FROM ${t} GROUP BY ROLLUP (k, s)`, input, aggregate),
      from((t, k, v) => `SELECT ${k} AS k, s, ${v} AS v FROM ${t}`, input, fc.oneof(number, window), window),
      from((t, value) => `SELECT * FROM ${t} QUALIFY ${value} < 3`, input, window),
      from(
        (l, r, type, on, k, s, v) => `SELECT ${k}.k, ${s}.s, ${v}.v FROM ${l} AS l ${type} JOIN ${r} AS r ON ${on}`,
        ...[input, input, joinType, match, side, side, side],
      ),
      from(
        (l, r, type) => `SELECT k, l.s, r.v FROM ${l} AS l ${type} JOIN ${r} AS r USING (k)`,
        input,
        input,
        joinType,
      ),
      from(
        (l, r, type, on) => `SELECT * FROM ${l} AS l ${type} JOIN ${r} AS r ON ${on}`,
        input,
        input,
        oneOf('SEMI', 'ANTI'),
        match,
      ),
      from(
        (l, r, no, on) => `SELECT * FROM ${l} AS l WHERE ${no}EXISTS (FROM ${r} AS r WHERE ${on})`,
        input,
        input,
        not,
        match,
      ),
      from(
        (l, r, test, column) => `SELECT k, s, CAST(k ${test} (SELECT ${column} FROM ${r}) AS INTEGER) AS v FROM ${l}`,
        ...[input, input, oneOf('IN', 'NOT IN', '> ALL', '<= ANY', '<> ANY'), oneOf('k', 'v')],
      ),
      from((l, r, no) => `SELECT * FROM ${l} WHERE v ${no}IN (SELECT k FROM ${r})`, input, input, not),
      from(
        (l, r, value, on) => `SELECT k, s, (SELECT ${value} FROM ${r} AS r WHERE ${on}) AS v FROM ${l} AS l`,
        ...[input, input, aggregate, fc.oneof(match, condition)],
      ),
      from(
        (l, operator, r) => `FROM ${l} ${operator} FROM ${r}`,
        ...[input, oneOf('UNION', 'UNION ALL', 'INTERSECT', 'INTERSECT ALL', 'EXCEPT', 'EXCEPT ALL'), input],
      ),
      from((t) => `SELECT DISTINCT * FROM ${t}`, input),
      from(
        (t, limit, offset) => `FROM ${t} ORDER BY v DESC, s, k LIMIT ${limit} OFFSET ${offset}`,
        input,
        fc.nat(9),
        fc.nat(2),
      ),
      from(
        (t, on, where) =>
          `WITH twice AS (FROM ${t}) SELECT l.k, r.s, r.v FROM (FROM twice WHERE ${where}) AS l JOIN twice AS r ON ${on}`,
        ...[input, match, condition],
      ),
    ),
  };
});

export const tuning = fc.record(
  {
    splitSize: oneOf(1, 1, 1, '1KB', '1MB'),
    partitions: oneOf(1, 2, 3, 7),
    broadcastLimit: oneOf(0, 0, 1, 400, '1MB'),
  },
  { requiredKeys: ['splitSize'] },
);
