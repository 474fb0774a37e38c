-- What still runs as one task says why, and is still right.

-- gathered: recursive
WITH RECURSIVE r(n) AS (SELECT min(k) FROM v UNION SELECT n + 1 FROM r JOIN v ON n = k) FROM r;

-- error: More than one row returned by a subquery
SELECT id, (SELECT k FROM v) FROM t;

-- gathered: whole table
SELECT count(DISTINCT s COLLATE noaccent) FROM t;

-- gathered: collated
SELECT count(*) FROM (SELECT [s COLLATE nocase] AS l FROM main.t) WHERE l[1] = 'A';

-- gathered: syntax
SELECT id + 00.50 FROM t;

-- gathered: syntax
WITH v AS (SELECT 'é' AS k) SELECT w.k + 00.50, main.u.uid, v.k FROM "main" . v AS w, v, main.u;

-- gathered: stand on its own
SELECT coalesce(nothing, ['a']) FROM (SELECT [] AS nothing FROM v);

-- gathered: GROUP BY ALL ignores
SELECT lower(s), n FROM (SELECT s, count(*) AS n FROM (SELECT s COLLATE nocase AS s FROM t) GROUP BY ALL);

-- gathered: GROUP BY ALL ignores
SELECT k, n FROM (SELECT k, s COLLATE nocase, count(*) AS n FROM t GROUP BY ALL);
