import { beforeAll, expect, test } from 'vitest';
import { createOracle, fallbacksOf, SHUFFLED } from '../support/oracle.ts';
import { runSql } from '../support/run.ts';

let oracle;
beforeAll(async () => {
  oracle = await createOracle();
  await oracle.addTable('t', 'SELECT CAST(i AS INTEGER) AS i FROM range(12) AS r(i)');
});

test.each([
  'CAST(170141183460469231731687303715884105727 AS HUGEINT) - i % 3',
  'CAST(340282366920938463463374607431768211455 AS UHUGEINT) - CAST(i % 3 AS UHUGEINT)',
  "CAST(repeat('9', 50) || i % 3 AS BIGNUM)",
  "CAST(['z', 'a', 'it''s, (ok)'][i % 3 + 1] AS ENUM('z', 'a', 'it''s, (ok)'))",
  'INTERVAL (i % 3 - 1) MONTH + INTERVAL (-i % 2) DAY + INTERVAL (123456789012345 + i % 3) MICROSECOND',
  "CAST(TIMESTAMP_NS '2020-01-01 00:00:00.123456789' AS TIMESTAMP_NS)",
  "CAST(TIMESTAMP '1969-12-31 23:59:59' + INTERVAL (i % 3) SECOND AS TIMESTAMP_S)",
  "[TIMESTAMPTZ 'infinity', TIMESTAMPTZ '2020-06-01 12:00:00+02', '-infinity'][i % 3 + 1]",
  "[DATE 'infinity', DATE '0044-03-15 (BC)', DATE '2020-02-29'][i % 3 + 1]",
  "CAST('12:00:00+0' || i % 3 AS TIMETZ)",
  "CAST(['nan', 'inf', '-inf', '5e-324'][i % 4 + 1] AS DOUBLE)",
  "CAST('0010' || i % 2 AS BIT)",
  "CAST('\\x00\\xFF' || i % 2 AS BLOB)",
  "'a' || chr(0) || i % 2 || '🦆'",
  "CAST('ffffffff-0000-0000-0000-00000000000' || i % 3 AS UUID)",
  "CAST('{\"a\": ' || i % 2 || '}' AS JSON)",
  'CAST(12345678901234567890123456789.123456789 + i % 2 AS DECIMAL(38, 9))',
  'CAST([i % 2, NULL] AS INTEGER[2])',
  "{'sum (all)': [CAST(i % 2 AS HUGEINT) + 9007199254740993, NULL], 'time': INTERVAL (i % 2) MICROSECOND}",
  "MAP {CAST(i % 2 AS HUGEINT): (i % 2, 'x')}",
  "[(i % 2, TIMESTAMPTZ '2020-01-01'), NULL, (NULL, NULL)]",
  "CASE i % 3 WHEN 0 THEN CAST(union_value(n := 1) AS UNION(n INT, s TEXT)) WHEN 1 THEN union_value(s := '1') END",
])('%s survives a shuffle as a key, as a value and as a sort key', async (value) => {
  const sql = `
    SELECT i, value, CAST(value AS VARCHAR) AS text, count(*) OVER (PARTITION BY value)
    FROM (SELECT i, (CASE WHEN i < 11 THEN [${value}] END)[1] AS value FROM t) ORDER BY value DESC, i`;
  await oracle.expectSame(sql, SHUFFLED, { ordered: true });
});

test('variance keeps its digits far from zero, and a constant has none', async () => {
  await oracle.addTable('far', 'SELECT i, 1e9 + i % 4 AS x, 0.1::DOUBLE AS flat FROM range(1000) AS r(i)', 7);
  const { record, rows } = await runSql(
    'SELECT var_pop(x) AS x, var_pop(flat) AS flat, isnan(corr(flat, x)) AS corr FROM far',
    {
      inputs: { far: oracle.inputs.far },
      ...SHUFFLED,
    },
  );
  // 0, 1, 2 and 3 equally often: (2.25 + 0.25 + 0.25 + 2.25) / 4. Sums of squares would be off by hundreds.
  expect(await rows()).toEqual([{ x: expect.closeTo(1.25, 6), flat: 0, corr: true }]);
  expect(fallbacksOf(record)).toEqual([]);
});

test('a mean of decimals rounds as it does in DuckDB', async () => {
  await oracle.addTable(
    'prices',
    'SELECT i // 4 AS k, CAST(hash(i) % 500 / 10 AS DECIMAL(4, 1)) AS p FROM range(800) AS r(i) ORDER BY hash(i, 1)',
  );
  await oracle.expectSame('SELECT k, CAST(avg(p) AS VARCHAR), round(avg(p), 2) FROM prices GROUP BY k', SHUFFLED);
});

test('every task sees the same clock', async () => {
  const clock =
    "now(), current_timestamp, current_date, today(), localtimestamp, localtime, current_time, age(DATE '2000-01-01')";
  const sql = `SELECT count(DISTINCT readings) AS n, min(moment) AS moment FROM (SELECT [${clock.split(/, /).map((one) => `CAST(${one} AS VARCHAR)`)}] AS readings, epoch_ms(now()) AS moment FROM t)`;
  const { record, rows } = await runSql(sql, { inputs: { t: oracle.inputs.t }, ...SHUFFLED });
  expect(await rows()).toEqual([{ n: 1, moment: Date.parse(record.startedAt) }]);
});
