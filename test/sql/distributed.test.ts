import { beforeAll, describe, expect, test } from 'vitest';
import { ADAPTIVE, BROADCAST, fallbacksOf, SHUFFLED, UNSPLIT } from '../support/oracle.ts';
import { smallTables } from './small-tables.ts';

/** Each of these must give DuckDB's answer with no fallback. Those under `ordered` must give its row order too. */
const QUERIES = {
  aggregates: [
    'SELECT count(NULL), sum(NULL), avg(NULL), min(NULL), first(NULL), stddev(NULL), bool_or(NULL), avg(price::DECIMAL(9,0)), arg_max(nested, price + id / 1000), arg_min(day, s || id), count(t.*) FROM t',
    'SELECT k, count(*), count(x), sum(x), sum(id), sum(price), min(s), max(day), avg(x), avg(id), avg(price) FROM t GROUP BY k',
    'SELECT count(*), count(k), sum(k), avg(price), min(nested), max(items), count_if(flag), sum(flag), product(k) FROM t',
    'SELECT s, var_pop(x), var_samp(x), stddev(id), stddev_pop(price), covar_pop(x, id), covar_samp(x, k), corr(x, k) FROM t GROUP BY ALL',
    'SELECT k, corr(k, x), regr_slope(x, id), regr_intercept(x, id), regr_slope(x, k), regr_intercept(x, k), regr_count(x, k) FROM t GROUP BY 1',
    'SELECT k, arg_min(s, id), arg_max(x, id), arg_max_null(x, id), min_by(id, (day, id)), bool_and(flag), bool_or(flag) FROM t GROUP BY k',
    'SELECT bit_and(id), bit_or(id), bit_xor(id), first(x), last(s), any_value(k), first(k) FILTER (id > 70) FROM t',
    "SELECT k, sum(x) FILTER (flag), count(*) FILTER (WHERE s = 'a'), stddev(x) FILTER (id > 40 OR flag) FROM t GROUP BY k",
    'SELECT count(*), sum(z), avg(z), stddev(z), min(k), count_if(k > 0), corr(k, z) FROM nobody',
    'SELECT k, count(*) FROM nobody GROUP BY k',
    'SELECT 1 AS one FROM t HAVING count(*) > 0',
    'SELECT 1 AS one FROM (SELECT sum(x) FROM t)',
    "SELECT 'all' AS tag, count(*) FROM t GROUP BY tag",
    'SELECT k + 1 AS k, sum(x) AS x FROM t GROUP BY k + 1 HAVING x > 0 AND k + 1 > -2',
    'SELECT -k AS k, count(*) AS n FROM t GROUP BY k HAVING k > 0 AND n > 1',
    'SELECT year(day) AS y, upper(s) AS u, count(*) * 2 AS twice, twice + 1 FROM t GROUP BY y, u',
    'SELECT nested.a, nested.b, count(*) FROM t GROUP BY nested',
    'SELECT k, median(x), quantile_cont(price, [0.25, 0.5]), count(DISTINCT s), count(DISTINCT day), mode(flag ORDER BY id) FROM t GROUP BY k',
    "SELECT k, list(id), string_agg(s, '|'), list(x ORDER BY id DESC), geomean(id + 1), min(x, 2) FROM t GROUP BY k",
    'SELECT k, percentile_cont(0.3) WITHIN GROUP (ORDER BY x DESC), count(DISTINCT (s, flag)) FROM t GROUP BY k',
    'SELECT s, count(DISTINCT k), max(x) FROM t GROUP BY s',
    'SELECT count(DISTINCT k) FROM t',
    'SELECT count(DISTINCT k), sum(DISTINCT k), count(DISTINCT s) FILTER (flag), count(DISTINCT (k, s)), count(*), avg(x) FROM t',
    'SELECT k, flag, grouping(k, flag), grouping(flag), sum(x), count(DISTINCT s) FROM t GROUP BY CUBE (k, flag)',
    'SELECT k % 2, s, count(*) FROM t GROUP BY GROUPING SETS ((k % 2), (s), (), (s)) HAVING count(*) > 3',
    'SELECT k, count(*) FROM nobody GROUP BY ROLLUP (k)',
    "SELECT min(COLUMNS('^(k|x)$')), max(COLUMNS(['id', 'day'])) AS \"top_\\0\" FROM t",
    'SELECT n, count(*) FROM (SELECT k, s, count(*) AS n FROM t GROUP BY ALL) WHERE k > 0 GROUP BY n',
  ],
  windows: [
    'SELECT id, lag(x) OVER w, sum(x) OVER w, row_number() OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY id)',
    'SELECT id, rank() OVER (PARTITION BY k ORDER BY day), avg(x) OVER (PARTITION BY s), count(*) OVER (PARTITION BY s, flag) FROM t',
    'SELECT id, ntile(3) OVER (PARTITION BY year(day), k % 2 ORDER BY id) AS tile FROM t QUALIFY tile = 2',
    'SELECT * FROM t QUALIFY row_number() OVER (PARTITION BY s ORDER BY x DESC, id) = 1',
    'SELECT k, s, sum(x) AS total, total / sum(sum(x)) OVER (PARTITION BY k) FROM t GROUP BY k, s QUALIFY total > min(total) OVER (PARTITION BY k)',
    'SELECT id, sum(x) OVER (PARTITION BY flag ORDER BY day RANGE BETWEEN INTERVAL 3 DAYS PRECEDING AND CURRENT ROW) FROM t',
    'SELECT * FROM (SELECT id, k, x, count(*) OVER (PARTITION BY k) AS n FROM t) WHERE k > 0 AND x > 0',
    'SELECT DISTINCT ON (k) k, id FROM t ORDER BY k, x DESC, id',
  ],
  joins: [
    ...['INNER', 'LEFT', 'RIGHT', 'FULL', 'SEMI', 'ANTI'].flatMap((type) => [
      `SELECT * FROM t ${type} JOIN u ON t.k = u.k AND t.x > u.y AND u.uid > 3 AND t.id < 80`,
      `SELECT * FROM u ${type} JOIN t USING (k, s) WHERE k IS NULL OR k > 0`,
      `SELECT * FROM v ${type} JOIN nobody USING (k)`,
    ]),
    'SELECT id, uid FROM t JOIN u ON t.k = u.y',
    'SELECT id, uid FROM t JOIN u ON t.k = u.code',
    'SELECT id, uid FROM t JOIN u ON t.day = u.seen',
    'SELECT id, uid FROM t JOIN u ON round(t.price) = u.k + 10',
    'SELECT id, uid FROM t JOIN u ON t.k IS NOT DISTINCT FROM u.k',
    'SELECT id, uid FROM t JOIN u ON (t.k, t.s) = (u.k::INTEGER, u.s)',
    'SELECT * FROM u NATURAL JOIN v',
    'SELECT k, t.k, u.k, v.k, count(*) FROM t FULL JOIN u USING (k) FULL JOIN v USING (k) GROUP BY ALL',
    'SELECT u.k, count(*) FROM t LEFT JOIN u ON t.k = u.k GROUP BY u.k',
    'SELECT t.k, count(*) FROM t FULL JOIN u ON t.k = u.k GROUP BY t.k',
    'SELECT id, label FROM t, v, u WHERE t.k = u.k AND u.k = v.k AND y > 0',
    'SELECT id, uid FROM t, u WHERE (t.k = u.k AND x > 0) OR (t.k = u.k AND y > 0)',
    'SELECT a.id, b.id FROM t AS a JOIN t AS b ON a.k = b.k AND a.id < b.id AND a.day = b.day',
    'SELECT id, one FROM t LEFT JOIN (SELECT k, 1 AS one FROM v) USING (k) WHERE one IS NULL',
    'SELECT id, label FROM t LEFT JOIN (u JOIN v USING (k)) ON t.id = u.uid',
    'SELECT a.id, b.id FROM t AS a ASOF LEFT JOIN t AS b ON a.k = b.k AND a.id > b.id AND b.flag',
    'SELECT id, x - mean FROM t CROSS JOIN (SELECT avg(x) AS mean FROM t)',
    'SELECT * FROM (SELECT k, sum(x) FROM t GROUP BY k) AS a JOIN (SELECT k, s, sum(y) FROM u GROUP BY ALL) AS b USING (k)',
    "SELECT id, name FROM t JOIN (VALUES (1, 'one'), (-1, 'minus one')) AS names(k, name) USING (k)",
    'SELECT id, n FROM range(-2, 2) AS r(n) LEFT JOIN t ON k = n',
    'SELECT id, item, n FROM t, unnest(items) WITH ORDINALITY AS z(item, n) WHERE item > 0',
  ],
  subqueries: [
    'SELECT id FROM t WHERE x > (SELECT avg(x) FROM t)',
    'SELECT id, (SELECT max(z) FROM nobody), (SELECT k FROM nobody), EXISTS (FROM nobody), EXISTS (FROM u) FROM t',
    'SELECT (SELECT count(*) FROM t) + (SELECT count(*) FROM u) AS total',
    'SELECT id FROM t WHERE k IN (SELECT k FROM u)',
    'SELECT id FROM t WHERE k NOT IN (SELECT k FROM u)',
    'SELECT id FROM t WHERE k NOT IN (SELECT k FROM v)',
    'SELECT id, k IN (SELECT k FROM u), k IN (SELECT k FROM v), k NOT IN (SELECT k FROM nobody) FROM t',
    'SELECT id FROM t WHERE (k, s) IN (SELECT k, s FROM u)',
    'SELECT id, x > ALL (SELECT y FROM u), k < ANY (SELECT k FROM u), k > ALL (SELECT k FROM nobody), k <> ANY (SELECT k FROM v) FROM t',
    'SELECT k, sum(x) FROM t GROUP BY k HAVING sum(x) > (SELECT sum(y) FROM u) AND count(*) IN (SELECT uid FROM u)',
    'SELECT sum(CASE WHEN k IN (SELECT k FROM v) THEN x END) FROM t',
    'SELECT id FROM t WHERE EXISTS (SELECT * FROM u WHERE u.k = t.k AND y > x / 20)',
    'SELECT id FROM t WHERE NOT EXISTS (SELECT 1 FROM u WHERE u.k = t.k AND y > 0 AND flag)',
    'SELECT id, flag OR EXISTS (SELECT 1 FROM u WHERE u.s = t.s AND uid = id % 10) FROM t',
    'SELECT id FROM t WHERE s IN (SELECT s FROM u WHERE u.k = t.k)',
    'SELECT id, (SELECT count(*) FROM u WHERE u.k = t.k), (SELECT coalesce(max(y), x) FROM u WHERE u.s = t.s AND uid > 4) FROM t',
    'SELECT id FROM t AS a WHERE x > (SELECT avg(x) FROM t WHERE k = a.k)',
  ],
  sets: [
    'SELECT DISTINCT k, s FROM t',
    'SELECT DISTINCT * FROM u',
    ...['UNION', 'UNION ALL', 'INTERSECT', 'INTERSECT ALL', 'EXCEPT', 'EXCEPT ALL'].map(
      (operator) => `SELECT k, s FROM t ${operator} SELECT y, s FROM u`,
    ),
    'SELECT k, x FROM t UNION ALL BY NAME SELECT label, k FROM v',
    'SELECT k FROM t UNION ALL SELECT y FROM u UNION ALL SELECT label FROM v',
    'SELECT k, NULL AS day FROM u UNION SELECT k, day FROM t',
    'SELECT k, count(*), any_value(label) FROM (SELECT k FROM t UNION ALL SELECT k FROM u UNION ALL SELECT 1) LEFT JOIN v USING (k) GROUP BY k',
    'SELECT count(*) FROM (SELECT k, s FROM t EXCEPT SELECT k, s FROM u)',
  ],
  names: [
    'SELECT id, -x AS x FROM t QUALIFY x > 0 AND row_number() OVER (PARTITION BY k ORDER BY x, id) < 3',
    'SELECT id, row_number() OVER (PARTITION BY k ORDER BY id) AS x FROM t QUALIFY x = 1',
    'SELECT abs(k) AS k, count(*) FROM t GROUP BY 1 HAVING k = 1',
    'SELECT abs(k) AS k, count(*) FROM t GROUP BY ALL HAVING k = 1',
    'SELECT k, max(x) AS x FROM t GROUP BY k HAVING min(x) < 0 AND x > 60',
    'SELECT k, -k AS id FROM t GROUP BY k HAVING sum(id) > 100',
    'SELECT -id AS id FROM t ORDER BY t.id LIMIT 5',
    'SELECT id AS x, x AS id FROM t ORDER BY id, x LIMIT 5',
    'SELECT -id AS a, id AS a FROM t ORDER BY a LIMIT 5',
    'SELECT DISTINCT ON (id % 5) -id AS id FROM t ORDER BY id',
    'SELECT * FROM main.v a RIGHT JOIN u USING (k) LEFT JOIN v b USING (k)',
    'WITH g AS (SELECT k, avg(x) AS mean FROM t GROUP BY k) SELECT a.k, b.mean - a.mean FROM g AS a JOIN g AS b ON b.k = a.k + 1',
    'WITH t AS (SELECT k + 1 AS k FROM t), u(n) AS (WITH t AS (SELECT k * 2 FROM t) FROM t) SELECT n, count(*) FROM u GROUP BY n',
    'SELECT * EXCLUDE (items) REPLACE (x * 2 AS x) RENAME (s AS text) FROM t',
    'SELECT t.*, v.* EXCLUDE (label) FROM t JOIN v ON t.k = v.k',
    'SELECT id + 1 AS next, next * 2 AS x, x FROM t WHERE next > 10 AND x > 0',
    "SELECT T.ID, s.upper(), t.s.lower(), t.nested.b, struct_pack(k, S), {'n': k}.n, struct_insert(nested, id) FROM t",
    'SELECT list_transform(items, x -> x + k), [i * 2 FOR i IN items IF i > id % 2], list_reduce([id, 1], lambda a, s: a + s) FROM t',
    "SELECT to_json(nested) -> 'a', to_json(nested) ->> 'b', items[1:2] FROM t",
    'SELECT id, unnest(items) AS item FROM t',
    'SELECT count(*) FROM (SELECT unnest(items) FROM t)',
    'SELECT a FROM t AS renamed(a, b) WHERE b > 0',
    'SELECT 1e0 * id, 1. * id, 0.10 + id, 9007199254740993 + id, 123456789012345678901234567890 + id, NULL FROM t',
    'SELECT coalesce(nothing, day), count(*) FROM (SELECT DISTINCT NULL AS nothing, day FROM t) GROUP BY ALL -- a comment',
    'FROM t SELECT k AS "a ""b"" c", count(*) AS "é#1" GROUP BY ALL;',
  ],
  collations: [
    'SELECT id, s COLLATE nocase IN (SELECT s FROM u WHERE s IS NOT NULL) FROM t',
    'SELECT count(*) FROM (SELECT s COLLATE nocase FROM t INTERSECT SELECT s COLLATE nocase FROM u)',
    'SELECT lower(s COLLATE nocase) AS l, count(*) FROM t GROUP BY s COLLATE nocase',
    "WITH c AS (SELECT id, s COLLATE nocase.noaccent AS s FROM t) SELECT id, count(*) OVER (PARTITION BY s), s = 'A' FROM c",
    'SELECT id, uid FROM t JOIN u ON t.s COLLATE nocase = u.s',
    'SELECT k, count(DISTINCT s COLLATE noaccent) FROM t GROUP BY k',
    'SELECT count(*) FROM (SELECT DISTINCT s COLLATE nocase FROM t)',
  ],
  ordered: [
    'SELECT id, x FROM t WHERE k > 0',
    'SELECT id FROM t LIMIT 40 OFFSET 7',
    'SELECT k FROM t UNION ALL SELECT k FROM v UNION ALL SELECT 99',
    'SELECT * FROM t ORDER BY x DESC, id LIMIT 7 OFFSET 2',
    'SELECT id FROM t ORDER BY s NULLS FIRST, price DESC NULLS LAST, -id',
    'SELECT k, s, x FROM t ORDER BY ALL DESC',
    'SELECT -id AS id FROM t ORDER BY id',
    'SELECT -id AS id FROM t ORDER BY id + 0',
    'SELECT id, s AS name FROM t ORDER BY name COLLATE nocase DESC, 1',
    'SELECT id FROM t ORDER BY s COLLATE de, id',
    'SELECT id FROM t ORDER BY INTERVAL (k) MONTH + INTERVAL (id) DAY, id',
    'SELECT id FROM t ORDER BY items DESC, nested, id',
    'SELECT k, sum(x) FROM t GROUP BY k ORDER BY count(*) DESC, sum(x), k',
    'SELECT k FROM t UNION SELECT k FROM u ORDER BY k DESC LIMIT 1 + 4',
    'SELECT t.k FROM t JOIN v ON t.k = -v.k ORDER BY k',
    'SELECT id FROM (SELECT * FROM t ORDER BY x, id) WHERE flag LIMIT 9',
    'SELECT k, list(id), first(id) FROM (FROM t ORDER BY x, id) GROUP BY k ORDER BY k',
    'SELECT k FROM nobody ORDER BY k',
  ],
};

let oracle;
beforeAll(async () => {
  oracle = await smallTables();
});

/** Besides the shuffled run: none, or one in distributed.long.test.ts, or all three with PINTAIL_THOROUGH. */
function otherTunings(index) {
  const others = [BROADCAST, ADAPTIVE, UNSPLIT];
  if (process.env.PINTAIL_THOROUGH) return others;
  return process.env.PINTAIL_LONG ? [others[index % others.length]] : [];
}

describe.each(Object.entries(QUERIES))('%s', (group, queries) => {
  test.each(queries.map((sql, index) => [sql, index]))('%s', async (sql, index) => {
    const options = { ordered: group === 'ordered' };
    expect(fallbacksOf(await oracle.expectSame(sql, SHUFFLED, options))).toEqual([]);
    for (const tuning of otherTunings(index)) await oracle.expectSame(sql, tuning, options);
  });
});
