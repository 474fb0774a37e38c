-- Customers won, kept and lost: a full outer join of two aggregates.
WITH earlier AS (SELECT o_custkey, sum(o_totalprice) AS spent FROM orders WHERE year(o_orderdate) = 1995 GROUP BY o_custkey),
  later AS (SELECT o_custkey, sum(o_totalprice) AS spent FROM orders WHERE year(o_orderdate) = 1996 GROUP BY o_custkey)
SELECT c_mktsegment, CASE WHEN earlier.spent IS NULL THEN 'won' WHEN later.spent IS NULL THEN 'lost' ELSE 'kept' END AS fate,
  count(*) AS customers, sum(coalesce(later.spent, 0) - coalesce(earlier.spent, 0)) AS change
FROM earlier
FULL JOIN later ON earlier.o_custkey = later.o_custkey
JOIN customer ON c_custkey = coalesce(earlier.o_custkey, later.o_custkey)
GROUP BY ALL
ORDER BY ALL
