-- Two distinct counts over a join.
SELECT p_mfgr, l_shipmode, count(DISTINCT o_custkey) AS buyers, count(DISTINCT l_suppkey) AS sellers
FROM orders, part, lineitem
WHERE o_orderkey = l_orderkey AND p_partkey = l_partkey AND p_type LIKE 'PROMO%' AND l_shipdate >= DATE '1997-01-01'
GROUP BY p_mfgr, l_shipmode
ORDER BY p_mfgr, l_shipmode
