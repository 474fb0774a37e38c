-- Days between a customer's orders: a window over a whole large table.
SELECT c_mktsegment, count(gap) AS repeats, avg(gap) AS mean_gap, max(gap) AS longest_gap
FROM (
  SELECT o_custkey, o_orderdate - lag(o_orderdate) OVER (PARTITION BY o_custkey ORDER BY o_orderdate) AS gap
  FROM orders) AS gaps
JOIN customer ON c_custkey = o_custkey
GROUP BY c_mktsegment
ORDER BY c_mktsegment
