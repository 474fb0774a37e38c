-- Subqueries in expressions.

SELECT id FROM t WHERE x > (SELECT avg(x) FROM t);

SELECT id, (SELECT max(z) FROM nobody), (SELECT k FROM nobody), EXISTS (FROM nobody), EXISTS (FROM u) FROM t;

SELECT (SELECT count(*) FROM t) + (SELECT count(*) FROM u) AS total;

SELECT id FROM t WHERE k IN (SELECT k FROM u);

SELECT id FROM t WHERE k NOT IN (SELECT k FROM u);

SELECT id FROM t WHERE k NOT IN (SELECT k FROM v);

SELECT id, k IN (SELECT k FROM u), k IN (SELECT k FROM v), k NOT IN (SELECT k FROM nobody) FROM t;

SELECT id FROM t WHERE (k, s) IN (SELECT k, s FROM u);

SELECT id, x > ALL (SELECT y FROM u), k < ANY (SELECT k FROM u), k > ALL (SELECT k FROM nobody), k <> ANY (SELECT k FROM v) FROM t;

SELECT k, sum(x) FROM t GROUP BY k HAVING sum(x) > (SELECT sum(y) FROM u) AND count(*) IN (SELECT uid FROM u);

SELECT sum(CASE WHEN k IN (SELECT k FROM v) THEN x END) FROM t;

SELECT id FROM t WHERE EXISTS (SELECT * FROM u WHERE u.k = t.k AND y > x / 20);

SELECT id FROM t WHERE NOT EXISTS (SELECT 1 FROM u WHERE u.k = t.k AND y > 0 AND flag);

SELECT id, flag OR EXISTS (SELECT 1 FROM u WHERE u.s = t.s AND uid = id % 10) FROM t;

SELECT id FROM t WHERE s IN (SELECT s FROM u WHERE u.k = t.k);

SELECT id, (SELECT count(*) FROM u WHERE u.k = t.k), (SELECT coalesce(max(y), x) FROM u WHERE u.s = t.s AND uid > 4) FROM t;

SELECT id FROM t AS a WHERE x > (SELECT avg(x) FROM t WHERE k = a.k);

SELECT id FROM t LEFT JOIN v ON t.k = v.k AND v.k IN (SELECT k FROM u);

SELECT id, (k, s) IN (SELECT k, s FROM u) FROM t;

VALUES ((SELECT max(k) FROM v)), (7);

SELECT * FROM range((SELECT count(*) FROM v));

CREATE TABLE waits AS SELECT i, to_days(nullif(i % 7, 6)::INTEGER) AS wait FROM range(9) AS r(i);

SELECT i, wait < ANY (SELECT wait FROM waits), wait >= ALL (SELECT coalesce(wait, INTERVAL 1 DAY) FROM waits) FROM waits;

SELECT i, EXISTS (FROM waits AS other WHERE other.wait > waits.wait) FROM waits;

SELECT i FROM waits WHERE NOT EXISTS (FROM waits AS other WHERE other.wait > waits.wait);

SELECT i FROM waits SEMI JOIN waits AS other ON other.wait > waits.wait;
