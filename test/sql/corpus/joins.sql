-- Joins.

SELECT * FROM t INNER JOIN u ON t.k = u.k AND t.x > u.y AND u.uid > 3 AND t.id < 80;

SELECT * FROM u INNER JOIN t USING (k, s) WHERE k IS NULL OR k > 0;

SELECT * FROM v INNER JOIN nobody USING (k);

SELECT * FROM t LEFT JOIN u ON t.k = u.k AND t.x > u.y AND u.uid > 3 AND t.id < 80;

SELECT * FROM u LEFT JOIN t USING (k, s) WHERE k IS NULL OR k > 0;

SELECT * FROM v LEFT JOIN nobody USING (k);

SELECT * FROM t RIGHT JOIN u ON t.k = u.k AND t.x > u.y AND u.uid > 3 AND t.id < 80;

SELECT * FROM u RIGHT JOIN t USING (k, s) WHERE k IS NULL OR k > 0;

SELECT * FROM v RIGHT JOIN nobody USING (k);

SELECT * FROM t FULL JOIN u ON t.k = u.k AND t.x > u.y AND u.uid > 3 AND t.id < 80;

SELECT * FROM u FULL JOIN t USING (k, s) WHERE k IS NULL OR k > 0;

SELECT * FROM v FULL JOIN nobody USING (k);

SELECT * FROM t SEMI JOIN u ON t.k = u.k AND t.x > u.y AND u.uid > 3 AND t.id < 80;

SELECT * FROM u SEMI JOIN t USING (k, s) WHERE k IS NULL OR k > 0;

SELECT * FROM v SEMI JOIN nobody USING (k);

SELECT * FROM t ANTI JOIN u ON t.k = u.k AND t.x > u.y AND u.uid > 3 AND t.id < 80;

SELECT * FROM u ANTI JOIN t USING (k, s) WHERE k IS NULL OR k > 0;

SELECT * FROM v ANTI JOIN nobody USING (k);

SELECT id, uid FROM t JOIN u ON t.k = u.y;

SELECT id, uid FROM t JOIN u ON t.k = u.code;

SELECT id, uid FROM t JOIN u ON t.day = u.seen;

SELECT id, uid FROM t JOIN u ON round(t.price) = u.k + 10;

SELECT id, uid FROM t JOIN u ON t.k IS NOT DISTINCT FROM u.k;

SELECT id, uid FROM t JOIN u ON (t.k, t.s) = (u.k::INTEGER, u.s);

SELECT * FROM u NATURAL JOIN v;

SELECT k, t.k, u.k, v.k, count(*) FROM t FULL JOIN u USING (k) FULL JOIN v USING (k) GROUP BY ALL;

SELECT u.k, count(*) FROM t LEFT JOIN u ON t.k = u.k GROUP BY u.k;

SELECT t.k, count(*) FROM t FULL JOIN u ON t.k = u.k GROUP BY t.k;

SELECT id, label FROM t, v, u WHERE t.k = u.k AND u.k = v.k AND y > 0;

SELECT id, uid FROM t, u WHERE (t.k = u.k AND x > 0) OR (t.k = u.k AND y > 0);

SELECT a.id, b.id FROM t AS a JOIN t AS b ON a.k = b.k AND a.id < b.id AND a.day = b.day;

SELECT id, one FROM t LEFT JOIN (SELECT k, 1 AS one FROM v) USING (k) WHERE one IS NULL;

SELECT id, label FROM t LEFT JOIN (u JOIN v USING (k)) ON t.id = u.uid;

SELECT a.id, b.id FROM t AS a ASOF LEFT JOIN t AS b ON a.k = b.k AND a.id > b.id AND b.flag;

SELECT id, x - mean FROM t CROSS JOIN (SELECT avg(x) AS mean FROM t);

SELECT * FROM (SELECT k, sum(x) FROM t GROUP BY k) AS a JOIN (SELECT k, s, sum(y) FROM u GROUP BY ALL) AS b USING (k);

SELECT id, name FROM t JOIN (VALUES (1, 'one'), (-1, 'minus one')) AS names(k, name) USING (k);

SELECT id, n FROM range(-2, 2) AS r(n) LEFT JOIN t ON k = n;

SELECT id, item, n FROM t, unnest(items) WITH ORDINALITY AS z(item, n) WHERE item > 0;
