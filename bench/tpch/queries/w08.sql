-- The three best customers of each nation: a window over a joined aggregate.
SELECT n_name, c_name, sum(o_totalprice) AS spent, rank() OVER (PARTITION BY n_name ORDER BY sum(o_totalprice) DESC) AS place
FROM orders, nation, customer
WHERE o_custkey = c_custkey AND c_nationkey = n_nationkey
GROUP BY n_name, c_name
QUALIFY place <= 3
ORDER BY n_name, place, c_name
