-- What still runs as one task says why, and is still right.

-- gathered: recursive
WITH RECURSIVE r(n) AS (SELECT min(k) FROM v UNION SELECT n + 1 FROM r JOIN v ON n = k) FROM r;

-- gathered: POSITIONAL
-- ordered
SELECT id, label FROM t POSITIONAL JOIN v;

-- error: More than one row returned by a subquery
SELECT id, (SELECT k FROM v) FROM t;

-- gathered: whole table
SELECT count(DISTINCT s COLLATE noaccent) FROM t;

-- gathered: percentage
SELECT id FROM t ORDER BY id LIMIT 10%;

-- gathered: subquery
SELECT id FROM t ORDER BY id LIMIT (SELECT count(*) FROM v);

-- gathered: collated
SELECT count(*) FROM (SELECT [s COLLATE nocase] AS l FROM t) WHERE l[1] = 'A';

-- gathered: syntax
SELECT id + 00.50 FROM t;
