-- What is bought with certain parts: a self-join of the largest table, written before its filter.
SELECT other.p_brand, count(*) AS together
FROM lineitem a
JOIN lineitem b ON a.l_orderkey = b.l_orderkey AND a.l_linenumber <> b.l_linenumber
JOIN part other ON other.p_partkey = b.l_partkey
JOIN part chosen ON chosen.p_partkey = a.l_partkey
WHERE chosen.p_name LIKE 'ivory%'
GROUP BY other.p_brand
ORDER BY together DESC, other.p_brand
LIMIT 10
