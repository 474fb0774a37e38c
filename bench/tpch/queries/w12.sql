-- Profit between regions: all eight tables, with the selective ones in the middle.
SELECT seller.n_name AS seller, year(o_orderdate) AS year,
  sum(l_extendedprice * (1 - l_discount) - ps_supplycost * l_quantity) AS profit
FROM partsupp, orders, nation seller, region, part, customer, nation buyer, lineitem, supplier
WHERE l_partkey = ps_partkey AND l_suppkey = ps_suppkey AND l_orderkey = o_orderkey AND p_partkey = ps_partkey
  AND s_suppkey = ps_suppkey AND s_nationkey = seller.n_nationkey AND c_custkey = o_custkey
  AND c_nationkey = buyer.n_nationkey AND buyer.n_regionkey = r_regionkey AND seller.n_regionkey <> r_regionkey
  AND r_name = 'AFRICA' AND p_mfgr = 'Manufacturer#3' AND c_mktsegment = 'MACHINERY'
GROUP BY ALL
ORDER BY ALL
