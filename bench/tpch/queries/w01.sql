-- Domestic trade. Joined as written, every customer meets every supplier of its nation.
SELECT n_name, sum(l_extendedprice * (1 - l_discount)) AS revenue
FROM customer, supplier, nation, region, orders, lineitem
WHERE c_nationkey = s_nationkey AND s_nationkey = n_nationkey AND n_regionkey = r_regionkey AND r_name = 'EUROPE'
  AND c_custkey = o_custkey AND o_orderkey = l_orderkey AND l_suppkey = s_suppkey AND o_orderdate >= DATE '1996-01-01'
GROUP BY n_name
ORDER BY n_name
