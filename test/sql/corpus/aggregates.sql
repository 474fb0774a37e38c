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

SELECT count(NULL), sum(NULL), avg(NULL), min(NULL), first(NULL), stddev(NULL), bool_or(NULL), avg(price::DECIMAL(9,0)), arg_max(nested, price + id / 1000), arg_min(day, s || id), count(t.*) FROM t;

SELECT k, count(*), count(x), sum(x), sum(id), sum(price), min(s), max(day), avg(x), avg(id), avg(price) FROM t GROUP BY k;

SELECT count(*), count(k), sum(k), avg(price), min(nested), max(items), count_if(flag), sum(flag), product(k) FROM t;

SELECT s, var_pop(x), var_samp(x), stddev(id), stddev_pop(price), covar_pop(x, id), covar_samp(x, k), corr(x, k) FROM t GROUP BY ALL;

SELECT k, corr(k, x), regr_slope(x, id), regr_intercept(x, id), regr_slope(x, k), regr_intercept(x, k), regr_count(x, k) FROM t GROUP BY 1;

SELECT k, arg_min(s, id), arg_max(x, id), arg_max_null(x, id), min_by(id, (day, id)), bool_and(flag), bool_or(flag) FROM t GROUP BY k;

SELECT bit_and(id), bit_or(id), bit_xor(id), first(x), last(s), any_value(k), first(k) FILTER (id > 70) FROM t;

SELECT k, sum(x) FILTER (flag), count(*) FILTER (WHERE s = 'a'), stddev(x) FILTER (id > 40 OR flag) FROM t GROUP BY k;

SELECT count(*), sum(z), avg(z), stddev(z), min(k), count_if(k > 0), corr(k, z) FROM nobody;

SELECT k, count(*) FROM nobody GROUP BY k;

SELECT 1 AS one FROM t HAVING count(*) > 0;

SELECT 1 AS one FROM (SELECT sum(x) FROM t);

SELECT 'all' AS tag, count(*) FROM t GROUP BY tag;

SELECT k + 1 AS k, sum(x) AS x FROM t GROUP BY k + 1 HAVING x > 0 AND k + 1 > -2;

SELECT -k AS k, count(*) AS n FROM t GROUP BY k HAVING k > 0 AND n > 1;

SELECT year(day) AS y, upper(s) AS u, count(*) * 2 AS twice, twice + 1 FROM t GROUP BY y, u;

SELECT nested.a, nested.b, count(*) FROM t GROUP BY nested;

SELECT k, median(x), quantile_cont(price, [0.25, 0.5]), count(DISTINCT s), count(DISTINCT day), mode(flag ORDER BY id) FROM t GROUP BY k;

SELECT k, list(id), string_agg(s, '|'), list(x ORDER BY id DESC), geomean(id + 1), min(x, 2) FROM t GROUP BY k;

SELECT k, percentile_cont(0.3) WITHIN GROUP (ORDER BY x DESC), count(DISTINCT (s, flag)) FROM t GROUP BY k;

SELECT s, count(DISTINCT k), max(x) FROM t GROUP BY s;

SELECT count(DISTINCT k) FROM t;

SELECT count(DISTINCT k), sum(DISTINCT k), count(DISTINCT s) FILTER (flag), count(DISTINCT (k, s)), count(*), avg(x) FROM t;

SELECT k, flag, grouping(k, flag), grouping(flag), sum(x), count(DISTINCT s) FROM t GROUP BY CUBE (k, flag);

SELECT k % 2, s, count(*) FROM t GROUP BY GROUPING SETS ((k % 2), (s), (), (s)) HAVING count(*) > 3;

SELECT k, count(*) FROM nobody GROUP BY ROLLUP (k);

SELECT min(COLUMNS('^(k|x)$')), max(COLUMNS(['id', 'day'])) AS "top_\0" FROM t;

SELECT n, count(*) FROM (SELECT k, s, count(*) AS n FROM t GROUP BY ALL) WHERE k > 0 GROUP BY n;

SELECT (SELECT max(label) FROM v WHERE v.k = t.k) AS label, (SELECT max(uid) FROM u), count(*) FROM t GROUP BY ALL;

SELECT 'all' AS tag, k, count(*) FROM t GROUP BY CUBE (tag, k);
