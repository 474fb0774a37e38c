-- Correlated and LATERAL subqueries.

SELECT id, (SELECT uid FROM u WHERE u.k = t.k ORDER BY y, uid LIMIT 1) FROM t;

SELECT id, (SELECT count(*) FROM u WHERE u.k < t.k) FROM t;

SELECT k FROM t GROUP BY k HAVING EXISTS (FROM u WHERE uid > max(t.k) + 21);

SELECT id, k NOT IN (SELECT k FROM u WHERE u.s = t.s), x > ALL (SELECT y FROM u WHERE u.k = t.k) FROM t;

SELECT id FROM t WHERE EXISTS (SELECT 1 FROM u WHERE u.k = t.k GROUP BY s HAVING count(*) > 1);

SELECT k, (SELECT max(n) FROM (SELECT uid AS n FROM u WHERE u.k = v.k EXCEPT SELECT id FROM t WHERE t.k = v.k)) FROM v;

SELECT k, (SELECT sum((SELECT count(*) FROM t WHERE t.k = v.k AND t.s = u.s)) FROM u WHERE u.k = v.k) FROM v;

SELECT k, (WITH own AS (FROM u WHERE u.k = v.k) SELECT count(*) FROM own AS a JOIN own AS b USING (s)) FROM v;

SELECT k, ARRAY(SELECT uid FROM u WHERE u.k = v.k ORDER BY uid DESC) FROM v;

SELECT id, best FROM t, LATERAL (SELECT max(y) AS best FROM u WHERE u.k = t.k);

SELECT * FROM v LEFT JOIN LATERAL (SELECT uid, rank() OVER (ORDER BY y) AS place FROM u WHERE u.k = v.k) ON place < 3;

SELECT id, item FROM t LEFT JOIN unnest(items) AS z(item) ON true;

SELECT t.id, e.key, e.value FROM t, json_each(to_json(nested)) AS e;

SELECT id, (SELECT sum(item) FROM unnest(items) AS z(item)) FROM t;

-- error: More than one row returned by a subquery
SELECT k, (SELECT u.k FROM u WHERE u.k = v.k) FROM v;

SELECT year(day), (SELECT count(*) FROM u WHERE year(seen) = year(t.day)) FROM t GROUP BY year(day);
