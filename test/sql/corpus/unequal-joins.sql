-- Joins with no equality: bands, grids and ASOF.

CREATE TABLE spans AS
SELECT i AS sid, CASE WHEN i % 11 > 0 THEN (i * 37) % 100 - 5 END AS low, CASE WHEN i % 13 > 0 THEN low + (i * 7) % 45 - 6 END AS high
FROM range(40) AS r(i);

CREATE TABLE floats AS SELECT unnest(['nan', 'inf', '-inf', '0', '-0.0', NULL, '1.5', '-20', '30'])::DOUBLE AS f;

-- No two rows of one key have the same time, so an ASOF join has one answer.
CREATE TABLE quotes AS
SELECT i AS qid, CASE WHEN i % 9 > 0 THEN i % 3 END AS k, CASE WHEN i <> 7 THEN (i * 23) % 101 END AS id FROM range(30) AS r(i);

SELECT id, sid FROM t JOIN spans ON id BETWEEN low AND high;

SELECT id, sid FROM t FULL JOIN spans ON low < id AND id <= high AND flag;

SELECT sid, count(id) FROM spans LEFT JOIN t ON id >= low AND id < high GROUP BY sid;

-- Intervals overlap. Some are NULL at one end, and some end before they start.
SELECT a.sid, b.sid FROM spans AS a FULL JOIN spans AS b ON a.low <= b.high AND b.low < a.high AND a.sid <> b.sid;

SELECT id, uid FROM t RIGHT JOIN u ON seen BETWEEN day - INTERVAL 1 DAY AND day + INTERVAL 6 HOUR;

SELECT id, f::VARCHAR FROM floats LEFT JOIN t ON x BETWEEN f - 2 AND f + 2;

SELECT a.f::VARCHAR, b.f::VARCHAR FROM floats AS a JOIN floats AS b ON a.f <= b.f AND a.f >= b.f;

SELECT id, uid FROM t JOIN u ON t.s COLLATE nocase BETWEEN u.s AND u.s || 'z';

SELECT sid FROM spans ANTI JOIN t ON id BETWEEN low AND high AND k = 0;

SELECT id FROM t SEMI JOIN spans ON id BETWEEN low AND low + 1;

SELECT id, z FROM t LEFT JOIN nobody ON x BETWEEN z AND z + 1;

SELECT count(*) FROM t, u;

WITH c AS (SELECT k FROM t) SELECT count(*) FROM c AS a, c AS b;

SELECT id, uid, nested FROM t FULL JOIN u ON x < y - 45 AND uid % 5 > 0;

SELECT id, uid FROM t LEFT JOIN u ON t.k = u.k OR t.s = u.s;

SELECT * FROM v AS a CROSS JOIN v AS b RIGHT JOIN u ON a.k = u.k AND b.k = 0;

SELECT t.k, z FROM nobody FULL JOIN t ON z <> x;

SELECT id FROM t ANTI JOIN u ON abs(x - y) < 5;

SELECT id, EXISTS (FROM u WHERE y > x), x > ANY (SELECT y FROM u), k < ALL (SELECT k FROM u) FROM t;

SELECT id, (SELECT count(*) FROM spans WHERE id BETWEEN low AND high) FROM t;

-- Whichever pairs match, each row of t is there, and is padded only if it has no match.
SELECT count(*), bool_and(n = matches OR (n = 1 AND matches = 0))
FROM (SELECT count(*) AS n, count(uid) AS matches FROM t LEFT JOIN u ON random() + 0 * (id + uid) < 0.03 GROUP BY id);

SELECT t.id, qid FROM t ASOF JOIN quotes ON t.id >= quotes.id;

SELECT t.id, qid FROM t ASOF LEFT JOIN quotes ON t.id < quotes.id;

SELECT t.id, qid FROM t ASOF FULL JOIN quotes ON quotes.id < t.k * 20;

SELECT t.id, qid FROM t ASOF RIGHT JOIN quotes ON x <= quotes.id WHERE qid % 2 = 0;

SELECT t.id FROM t ASOF ANTI JOIN quotes ON x > quotes.id;

SELECT t.id FROM t ASOF SEMI JOIN quotes ON t.k = quotes.k AND t.id <= quotes.id;

SELECT * FROM (SELECT k, id, s FROM t) ASOF JOIN quotes USING (k, id);

SELECT * FROM (SELECT k, id, s FROM t) ASOF FULL JOIN quotes USING (k, id);

SELECT id, qid FROM t ASOF RIGHT JOIN quotes USING (id);

SELECT id, z FROM t ASOF LEFT JOIN nobody ON x >= z;

-- gathered: ASOF
SELECT t.id, qid FROM t ASOF JOIN quotes ON t.id >= quotes.id AND t.k <> quotes.k;
