-- Text under a collation.

SELECT id, s COLLATE nocase IN (SELECT s FROM u WHERE s IS NOT NULL) FROM t;

SELECT count(*) FROM (SELECT s COLLATE nocase FROM t INTERSECT SELECT s COLLATE nocase FROM u);

SELECT lower(s COLLATE nocase) AS l, count(*) FROM t GROUP BY s COLLATE nocase;

WITH c AS (SELECT id, s COLLATE nocase.noaccent AS s FROM t) SELECT id, count(*) OVER (PARTITION BY s), s = 'A' FROM c;

SELECT id, uid FROM t JOIN u ON t.s COLLATE nocase = u.s;

SELECT k, count(DISTINCT s COLLATE noaccent) FROM t GROUP BY k;

SELECT count(*) FROM (SELECT DISTINCT s COLLATE nocase FROM t);
