-- A star, with the dimensions first and no condition between them.
SELECT p_brand, o_orderpriority, count(*) AS lines, sum(l_extendedprice) AS gross
FROM part, supplier, orders, lineitem
WHERE l_partkey = p_partkey AND l_suppkey = s_suppkey AND l_orderkey = o_orderkey
  AND p_size <= 5 AND s_acctbal > 5000 AND year(o_orderdate) = 1997
GROUP BY p_brand, o_orderpriority
ORDER BY p_brand, o_orderpriority
