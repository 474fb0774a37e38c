-- What still runs as one task says why, and is still right.

-- gathered: recursive
WITH RECURSIVE r(n) AS (SELECT min(k) FROM v UNION SELECT n + 1 FROM r JOIN v ON n = k) FROM r;

-- gathered: POSITIONAL
-- ordered
SELECT id, label FROM t POSITIONAL JOIN v;

-- error: More than one row returned by a subquery
SELECT id, (SELECT k FROM v) FROM t;
