-- Stars, COLUMNS, and rows as values.

SELECT v, to_json(v) FROM v;

SELECT id, nested.* FROM t;

SELECT unnest(nested), #1 FROM t;

SELECT id, unnest(nested) FROM t;

SELECT DISTINCT k FROM t ORDER BY -k;

SELECT COLUMNS('k|x') + 1, * LIKE 'i%', COLUMNS('(i)(.*)') AS '\2_\1' FROM t WHERE COLUMNS('^(k|x)$') > 0;

SELECT coalesce(*COLUMNS(['k', 'id'])), struct_pack(*COLUMNS('^(id|s)$')) FROM t;

SELECT u, v FROM u LEFT JOIN v USING (k);

SELECT * EXCLUDE (u.s) RENAME (t.s AS text) FROM t JOIN u USING (k);
