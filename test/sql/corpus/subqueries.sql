-- Correlated subqueries.

SELECT id, (SELECT uid FROM u WHERE u.k = t.k ORDER BY y, uid LIMIT 1) FROM t;

SELECT id, best FROM t, LATERAL (SELECT max(y) AS best FROM u WHERE u.k = t.k);

SELECT id FROM t LEFT JOIN v ON t.k = v.k AND v.k IN (SELECT k FROM u);
