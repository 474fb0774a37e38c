-- What a name means, and unusual spellings.

SELECT id, -x AS x FROM t QUALIFY x > 0 AND row_number() OVER (PARTITION BY k ORDER BY x, id) < 3;

SELECT id, row_number() OVER (PARTITION BY k ORDER BY id) AS x FROM t QUALIFY x = 1;

SELECT abs(k) AS k, count(*) FROM t GROUP BY 1 HAVING k = 1;

SELECT abs(k) AS k, count(*) FROM t GROUP BY ALL HAVING k = 1;

SELECT k, max(x) AS x FROM t GROUP BY k HAVING min(x) < 0 AND x > 60;

SELECT k, -k AS id FROM t GROUP BY k HAVING sum(id) > 100;

SELECT -id AS id FROM t ORDER BY t.id LIMIT 5;

SELECT id AS x, x AS id FROM t ORDER BY id, x LIMIT 5;

SELECT -id AS a, id AS a FROM t ORDER BY a LIMIT 5;

SELECT DISTINCT ON (id % 5) -id AS id FROM t ORDER BY id;

SELECT * FROM main.v a RIGHT JOIN u USING (k) LEFT JOIN v b USING (k);

WITH g AS (SELECT k, avg(x) AS mean FROM t GROUP BY k) SELECT a.k, b.mean - a.mean FROM g AS a JOIN g AS b ON b.k = a.k + 1;

WITH t AS (SELECT k + 1 AS k FROM t), u(n) AS (WITH t AS (SELECT k * 2 FROM t) FROM t) SELECT n, count(*) FROM u GROUP BY n;

SELECT * EXCLUDE (items) REPLACE (x * 2 AS x) RENAME (s AS text) FROM t;

SELECT t.*, v.* EXCLUDE (label) FROM t JOIN v ON t.k = v.k;

SELECT id + 1 AS next, next * 2 AS x, x FROM t WHERE next > 10 AND x > 0;

SELECT T.ID, s.upper(), t.s.lower(), t.nested.b, struct_pack(k, S), {'n': k}.n, struct_insert(nested, id) FROM t;

SELECT list_transform(items, x -> x + k), [i * 2 FOR i IN items IF i > id % 2], list_reduce([id, 1], lambda a, s: a + s) FROM t;

SELECT to_json(nested) -> 'a', to_json(nested) ->> 'b', items[1:2] FROM t;

SELECT id, unnest(items) AS item FROM t;

SELECT count(*) FROM (SELECT unnest(items) FROM t);

SELECT a FROM t AS renamed(a, b) WHERE b > 0;

SELECT 1e0 * id, 1. * id, 0.10 + id, 9007199254740993 + id, 123456789012345678901234567890 + id, NULL FROM t;

SELECT coalesce(nothing, day), count(*) FROM (SELECT DISTINCT NULL AS nothing, day FROM t) GROUP BY ALL -- a comment

FROM t SELECT k AS "a ""b"" c", count(*) AS "é#1" GROUP BY ALL;

SELECT main.v.k AS z, alias.z + 1 FROM v;

SELECT "a b".*, k > 0 IS TRUE FROM v AS "a b";
