-- Aggregates of a whole table, and grouping sets.

CREATE TABLE tiny AS SELECT unnest([9007199254740992, 1, 1])::DOUBLE AS n;

-- The difference shows what a tolerance for rounding would hide.
SELECT fsum(n) - 9007199254740992, kahan_sum(n) - 9007199254740992, favg(n) - 3002399751580331 FROM tiny;

SELECT n > 0, fsum(n) - 9007199254740992 FROM tiny GROUP BY ALL;

-- ordered
SELECT k FROM t GROUP BY GROUPING SETS ((k), (k)) ORDER BY 1;

SELECT k FROM t GROUP BY GROUPING SETS ((k), (k));

-- ordered
WITH c AS (SELECT k FROM t) SELECT k FROM (FROM c UNION ALL FROM c UNION ALL FROM c) ORDER BY 1;

SELECT median(x), quantile_cont(x, [0, 0.1, 0.75, 1]), quantile_disc(x, 0.3), count(*) FROM t;

SELECT median(price), median(day), median(s), percentile_disc(0.2) WITHIN GROUP (ORDER BY k DESC) FROM t;

SELECT mad(x), mad(day), median(DISTINCT k) FILTER (WHERE flag) FROM t;

SELECT mode(k), mode(day), entropy(s), histogram(s), histogram(x, [-10, 0, 10]) FROM t;

SELECT first(s ORDER BY x, id), last(k ORDER BY day DESC, id), any_value(x ORDER BY id DESC), min(x, 3), arg_max(id, id * 7 % 90, 4) FROM t;

SELECT string_agg(s, '' ORDER BY id DESC), list(DISTINCT k ORDER BY k), count(DISTINCT s), sum(DISTINCT k) FROM t;

SELECT skewness(x), kurtosis(x), sem(x), regr_r2(x, k), approx_count_distinct(price), avg(day), geomean(id + 1) FROM t;

SELECT flag, skewness(x), avg(day - TIMESTAMP '2020-01-01'), first(s ORDER BY id DESC), sum(k), sum(id::HUGEINT) FROM t GROUP BY flag;

SELECT median(z), mode(k), histogram(k), skewness(z), fsum(z), min(k, 2), list(k), mad(z), entropy(k) FROM nobody;

-- ordered
SUMMARIZE t;

SELECT column_name, q50, null_percentage FROM (SUMMARIZE SELECT seen, y, code AS y2, NULL AS n, seen - seen AS i FROM u);

SUMMARIZE SELECT label FROM v;

SUMMARIZE nobody;

SELECT count(*), count(DISTINCT id) FROM t USING SAMPLE 10 ROWS;

SELECT count(*), count(DISTINCT id) FROM (FROM t USING SAMPLE 25% (reservoir));

SELECT count(*) BETWEEN 15 AND 75 FROM t TABLESAMPLE 50% (bernoulli);

-- The sample is drawn before WHERE, and after the join.
SELECT count(*) < 30 FROM t, v WHERE id < 15 USING SAMPLE 40;

SELECT id, label FROM t TABLESAMPLE 100% JOIN v TABLESAMPLE 5 ROWS USING (k);

-- gathered: seed
SELECT count(*) FROM t USING SAMPLE reservoir(10 ROWS) REPEATABLE (1);
