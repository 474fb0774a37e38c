-- Stars, COLUMNS, and rows as values.

SELECT v, to_json(v) FROM v;

SELECT id, nested.* FROM t;

SELECT unnest(nested), #1 FROM t;

SELECT id, unnest(nested) FROM t;

SELECT DISTINCT k FROM t ORDER BY -k;
