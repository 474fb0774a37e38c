-- PIVOT, with and without a list of values, and UNPIVOT.

PIVOT t ON k USING sum(x) GROUP BY flag;

PIVOT (SELECT k, s, x FROM t) ON s USING sum(x);

-- ordered
PIVOT t ON flag, k % 2 USING sum(price) AS total, count(*) GROUP BY s ORDER BY s LIMIT 5;

PIVOT t ON day USING count(x), max(s), avg(id) + 1 GROUP BY flag -- a comment

PIVOT (SELECT day, x FROM t) ON day USING count(*), sum(x);

PIVOT (SELECT day, x FROM t WHERE id < 0) ON day IN (1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21) USING count(*);

PIVOT t ON (flag, k > 0) USING min(id) GROUP BY s;

PIVOT t ON k IN (SELECT k FROM v ORDER BY k DESC), flag USING count(*) GROUP BY s;

PIVOT (FROM t WHERE id < 0) ON k USING sum(x) GROUP BY s;

WITH a AS (SELECT k, s, 'é, PIVOT' AS note FROM u), p AS (PIVOT a ON s) SELECT p.* EXCLUDE (note), label FROM p JOIN v USING (k);

WITH a AS (SELECT k, s FROM u) PIVOT a ON "s"USING count(*);

PIVOT (PIVOT (SELECT k, s, y FROM u) ON s USING max(y)) ON k USING sum(a), sum(c) GROUP BY "B";

PIVOT u JOIN v USING (k) ON label USING sum(y) GROUP BY s;

FROM (SELECT k, s, x FROM t) PIVOT (sum(x) FOR s IN ('a', 'b' AS bee, NULL));

FROM t PIVOT (count(*) AS n FOR k IN (-1, 2) flag IN (true) GROUP BY s) AS p(a, b) WHERE b > 0;

FROM t PIVOT (sum(x) FILTER (id > 50) FOR (k, s) IN ((1, 'a'), (2, 'b')) GROUP BY flag);

PIVOT t ON day IN (DATE '2020-12-25'), price IN (2.50) USING first(id ORDER BY id) GROUP BY k;

SELECT k, (SELECT a FROM (SELECT s, y FROM u WHERE u.k = v.k) PIVOT (sum(y) FOR s IN ('a'))) FROM v;

-- ordered
UNPIVOT (SELECT id, k, x FROM t) ON k, x;

UNPIVOT (SELECT id, k, x, price FROM t) ON COLUMNS(* EXCLUDE (id)) INTO NAME measure VALUE amount;

UNPIVOT u ON uid::VARCHAR, upper(s) AS loud, code;

FROM u UNPIVOT INCLUDE NULLS (value FOR name IN (K, y AS why)) AS p(a);

FROM t UNPIVOT ((n, m) FOR pair IN ((id, x), (k, price) AS second));

UNPIVOT (PIVOT (SELECT k, s FROM u) ON s) ON * EXCLUDE (k);

-- The value 2 first comes after 1,500 repeats.
PIVOT t ON k IN (SELECT 1 + range // 1500 FROM range(1501)) USING count(*) GROUP BY flag;
