-- A filter and a join above a UNION ALL.
WITH movements AS (
  SELECT l_partkey AS item, l_shipdate AS day, -l_quantity AS quantity FROM lineitem
  UNION ALL
  SELECT l_partkey, l_receiptdate, l_quantity FROM lineitem WHERE l_returnflag = 'R')
SELECT p_brand, month(day) AS month, sum(quantity) AS change
FROM movements
JOIN part ON p_partkey = item
WHERE day BETWEEN DATE '1994-01-01' AND DATE '1994-06-30' AND p_type LIKE '%COPPER'
GROUP BY ALL
ORDER BY ALL
