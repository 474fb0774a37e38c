-- A chain of outer joins that keeps the small side.
SELECT n_name, count(*) AS lines, count(o_orderkey) AS ordered, coalesce(sum(l_extendedprice), 0) AS by_air
FROM nation
LEFT JOIN customer ON c_nationkey = n_nationkey AND c_acctbal > 9000
LEFT JOIN orders ON o_custkey = c_custkey AND o_orderpriority = '1-URGENT'
LEFT JOIN lineitem ON l_orderkey = o_orderkey AND l_shipmode = 'AIR'
GROUP BY n_name
ORDER BY n_name
