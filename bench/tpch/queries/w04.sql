-- Two large tables that meet many to many, before the small one that narrows both.
SELECT p_mfgr, count(*) AS offers, avg(l_extendedprice / l_quantity - ps_supplycost) AS margin
FROM partsupp
JOIN lineitem ON l_partkey = ps_partkey AND l_suppkey <> ps_suppkey
JOIN part ON p_partkey = ps_partkey
WHERE p_container = 'JUMBO DRUM' AND ps_supplycost < 500
GROUP BY p_mfgr
ORDER BY p_mfgr
