-- Where the order of the rows counts.

-- ordered
SELECT id, x FROM t WHERE k > 0;

-- ordered
SELECT id FROM t LIMIT 40 OFFSET 7;

-- ordered
SELECT k FROM t UNION ALL SELECT k FROM v UNION ALL SELECT 99;

-- ordered
SELECT * FROM t ORDER BY x DESC, id LIMIT 7 OFFSET 2;

-- ordered
SELECT id FROM t ORDER BY s NULLS FIRST, price DESC NULLS LAST, -id;

-- ordered
SELECT k, s, x FROM t ORDER BY ALL DESC;

-- ordered
SELECT -id AS id FROM t ORDER BY id;

-- ordered
SELECT -id AS id FROM t ORDER BY id + 0;

-- ordered
SELECT id, s AS name FROM t ORDER BY name COLLATE nocase DESC, 1;

-- ordered
SELECT id FROM t ORDER BY s COLLATE de, id;

-- ordered
SELECT id FROM t ORDER BY INTERVAL (k) MONTH + INTERVAL (id) DAY, id;

-- ordered
SELECT id FROM t ORDER BY items DESC, nested, id;

-- ordered
SELECT k, sum(x) FROM t GROUP BY k ORDER BY count(*) DESC, sum(x), k;

-- ordered
SELECT k FROM t UNION SELECT k FROM u ORDER BY k DESC LIMIT 1 + 4;

-- ordered
SELECT t.k FROM t JOIN v ON t.k = -v.k ORDER BY k;

-- ordered
SELECT id FROM (SELECT * FROM t ORDER BY x, id) WHERE flag LIMIT 9;

-- ordered
SELECT k, list(id), first(id) FROM (FROM t ORDER BY x, id) GROUP BY k ORDER BY k;

-- ordered
SELECT k FROM nobody ORDER BY k;

-- ordered
SELECT id FROM t ORDER BY x, id OFFSET 80;

-- ordered
SELECT id FROM t OFFSET 85;

-- ordered
SELECT id FROM t ORDER BY id DESC LIMIT 15% OFFSET 3;

-- ordered
SELECT id FROM t ORDER BY id DESC LIMIT (SELECT count(*) FROM v) OFFSET (SELECT max(k) FROM nobody);

-- ordered
SELECT id, label FROM t POSITIONAL JOIN v;

-- ordered
SELECT k + 1 FROM t UNION SELECT k FROM u ORDER BY k + 1;

-- ordered
SELECT k AS a FROM t UNION SELECT k AS b FROM u ORDER BY b DESC;
