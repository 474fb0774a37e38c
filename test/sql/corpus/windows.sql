-- Window functions with no PARTITION BY.

SELECT id, row_number() OVER (ORDER BY x DESC NULLS FIRST, id), ntile(7) OVER (ORDER BY x DESC NULLS FIRST, id) FROM t;

SELECT id, rank() OVER w, dense_rank() OVER w, percent_rank() OVER w, cume_dist() OVER w FROM t WINDOW w AS (ORDER BY k);

SELECT id, dense_rank() OVER (ORDER BY s COLLATE nocase), rank() OVER (PARTITION BY flag ORDER BY k) FROM t;

-- ordered
SELECT id, row_number() OVER (), lag(s, 40) OVER (), sum(k) OVER (ROWS UNBOUNDED PRECEDING), rank() OVER () FROM t;

SELECT id, lag(x) OVER w, lead(s, 35, 'none') OVER w, lag(k, 2 IGNORE NULLS) OVER w, lead(id, -2) OVER w
FROM t WINDOW w AS (ORDER BY day, id);

SELECT id, sum(price) OVER w, count(x) OVER w, avg(k) OVER w, max(s) OVER w, stddev(x) OVER w,
  sum(k) FILTER (WHERE flag) OVER w
FROM t WINDOW w AS (ORDER BY day);

SELECT id, avg(x) OVER (w ROWS BETWEEN 3 PRECEDING AND 2 FOLLOWING), median(k) OVER (w ROWS 4 PRECEDING),
  sum(k) OVER (w ROWS BETWEEN 2 FOLLOWING AND UNBOUNDED FOLLOWING), string_agg(s, '|') OVER w
FROM t WINDOW w AS (ORDER BY price, id);

SELECT id, sum(id) OVER (ORDER BY day RANGE BETWEEN INTERVAL 3 DAY PRECEDING AND INTERVAL 12 DAY FOLLOWING),
  count(*) OVER (ORDER BY k DESC RANGE BETWEEN UNBOUNDED PRECEDING AND 2 PRECEDING)
FROM t;

SELECT id, sum(id) OVER (ORDER BY k GROUPS BETWEEN 2 PRECEDING AND 1 FOLLOWING EXCLUDE TIES),
  sum(id) OVER (ORDER BY k ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING EXCLUDE GROUP)
FROM t;

SELECT id, first_value(s) OVER w, last_value(x IGNORE NULLS) OVER w, nth_value(k, 40) OVER w FROM t WINDOW w AS (ORDER BY id DESC);

SELECT id, price / sum(price) OVER (), median(x) OVER (), count(DISTINCT k) OVER () FROM t;

SELECT k, sum(sum(price)) OVER (ORDER BY k) FROM t GROUP BY k QUALIFY rank() OVER (ORDER BY count(*) DESC) <= 4;

SELECT k, row_number() OVER (ORDER BY z), lag(k) OVER (), sum(z) OVER () FROM nobody;

-- Offsets that differ from row to row, or that are too long for edge rows.
SELECT id, lag(s, k * 9) OVER w, lead(id, 2000, -1) OVER w, sum(x) OVER (w ROWS BETWEEN id % 40 PRECEDING AND id % 3 FOLLOWING)
FROM t WINDOW w AS (ORDER BY day, id);

SELECT id, sum(id) OVER (ORDER BY k DESC GROUPS BETWEEN id % 3 PRECEDING AND id % 2 FOLLOWING EXCLUDE TIES),
  count(*) OVER (ORDER BY x RANGE BETWEEN id % 30 PRECEDING AND 4 FOLLOWING)
FROM t;

SELECT id, lag(id, id % 7) OVER () FROM t;

SELECT id, count(DISTINCT s) OVER (ORDER BY day), sum(DISTINCT k) FILTER (WHERE flag) OVER (ORDER BY x, id ROWS UNBOUNDED PRECEDING) FROM t;

SELECT id, arg_max(s, id * 37 % 91) OVER (ORDER BY day), min_by(id, x) OVER (ORDER BY id ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) FROM t;

SELECT id, fill(CASE WHEN id % 40 = 9 THEN x END) OVER (ORDER BY id), fill(k) OVER (ORDER BY -id) FROM t;

SELECT id, rank(ORDER BY k) OVER (), lag(s ORDER BY x, id) OVER (), nth_value(id, 3 ORDER BY day DESC, id) OVER ()
FROM t;

-- The best and the worst, side by side.
WITH means AS (SELECT day, avg(price) AS mean FROM t GROUP BY day HAVING mean > 0.5 * (SELECT avg(price) FROM t))
SELECT place, best.day, worst.day
FROM (SELECT day, rank() OVER (ORDER BY mean DESC) AS place FROM means) AS best
JOIN (SELECT day, rank() OVER (ORDER BY mean) AS place FROM means) AS worst USING (place) WHERE place < 11;

-- One key has most of the rows, and they are cut into ranges too. Whichever way ties fall, the numbers are the same.
SELECT id > 3, row_number() OVER w, ntile(4) OVER w, lag(id > 3, 5) OVER w, count(*) OVER (w ROWS UNBOUNDED PRECEDING)
FROM t WINDOW w AS (ORDER BY id > 3);

CREATE TABLE floats AS SELECT i, ['nan', 'inf', '-inf', '0', '-0.0', NULL, '1.5', '-20'][i % 8 + 1]::DOUBLE AS f FROM range(30) AS r(i);

SELECT i, rank() OVER w, dense_rank() OVER w, max(f) OVER w::VARCHAR = 'nan', sum(i) OVER (w RANGE BETWEEN 2 PRECEDING AND 1 FOLLOWING)
FROM floats WINDOW w AS (ORDER BY f DESC);

-- ordered
SELECT id FROM t ORDER BY x, id OFFSET 70;

-- ordered
SELECT id FROM t LIMIT 1000000 OFFSET 35;

-- gathered: frame cannot be cut
SELECT id, mad(x) OVER (ORDER BY id ROWS BETWEEN 3 PRECEDING AND 3 FOLLOWING EXCLUDE CURRENT ROW) FROM t;

-- error: ntile must be greater than zero
SELECT ntile(0) OVER (ORDER BY id) FROM t;

-- gathered: frame cannot be cut
SELECT id, median(x) OVER (ORDER BY id) FROM t;

SELECT id, lag(x) OVER w, sum(x) OVER w, row_number() OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY id);

SELECT id, rank() OVER (PARTITION BY k ORDER BY day), avg(x) OVER (PARTITION BY s), count(*) OVER (PARTITION BY s, flag) FROM t;

SELECT id, ntile(3) OVER (PARTITION BY year(day), k % 2 ORDER BY id) AS tile FROM t QUALIFY tile = 2;

SELECT * FROM t QUALIFY row_number() OVER (PARTITION BY s ORDER BY x DESC, id) = 1;

SELECT k, s, sum(x) AS total, total / sum(sum(x)) OVER (PARTITION BY k) FROM t GROUP BY k, s QUALIFY total > min(total) OVER (PARTITION BY k);

SELECT id, sum(x) OVER (PARTITION BY flag ORDER BY day RANGE BETWEEN INTERVAL 3 DAYS PRECEDING AND CURRENT ROW) FROM t;

SELECT * FROM (SELECT id, k, x, count(*) OVER (PARTITION BY k) AS n FROM t) WHERE k > 0 AND x > 0;

SELECT DISTINCT ON (k) k, id FROM t ORDER BY k, x DESC, id;
