-- A snowflake, with the largest tables first and the only filter last.
SELECT c_mktsegment, date_trunc('quarter', o_orderdate) AS quarter, sum(l_extendedprice * (1 - l_discount)) AS revenue
FROM lineitem
JOIN orders ON o_orderkey = l_orderkey
JOIN customer ON c_custkey = o_custkey
JOIN nation ON n_nationkey = c_nationkey
JOIN region ON r_regionkey = n_regionkey
WHERE r_name = 'MIDDLE EAST'
GROUP BY ALL
ORDER BY ALL
