/** What the physical plan spares: exchanges, stages, files and rows. */
import { beforeAll, describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { ADAPTIVE, SHUFFLED } from '../support/oracle.ts';
import { runSql } from '../support/run.ts';
import { createShop, shufflesOf, stagesReading } from './shop.ts';

let shop;
beforeAll(async () => {
  shop = await createShop();
});

describe('files that lie in key order', () => {
  test.each([
    'SELECT sum(o_total * l_price) FROM orders JOIN lines ON o_id = l_order',
    'SELECT count(*), count(c_id), count(l_order) FROM customers FULL JOIN lines ON c_id = l_order',
    'SELECT sum(m) FROM (SELECT median(l_price) AS m FROM lines GROUP BY l_order)',
  ])('need no shuffle: %s', async (sql) => {
    const record = await shop.expectSame(sql, ADAPTIVE);
    expect(shufflesOf(record)).toEqual([]);
    expect(record.stages[0].tasks).toBeGreaterThan(1);
  });

  test('give a key that spans two files, and NULL, to one task each', async () => {
    await shop.addTable(
      'spanning',
      'SELECT if(i % 997 = 0 AND i < 4000, NULL, i // 7) AS k, i FROM range(16000) AS r(i)',
      4,
    );
    const record = await shop.expectSame('SELECT k, median(i) FROM spanning GROUP BY k', ADAPTIVE);
    expect(record.stages.map(({ tasks }) => tasks > 1)).toEqual([true]);
  });
});

test('a tiny table is read by the tasks that join it', async () => {
  const sql = 'SELECT n_name, count(*) FROM customers JOIN nations ON n_id = c_nation GROUP BY ALL';
  const record = await shop.expectSame(sql, { splitSize: 1 });
  expect(stagesReading(record, 'nations')).toEqual(stagesReading(record, 'customers'));
});

describe('a key with a handful of values', () => {
  beforeAll(async () => {
    const rows = (step) =>
      `SELECT i * ${step} // 4 % 5003 AS place, nullif(i % 5, 0) AS kind, i % 3 AS shift, i FROM range(20000) AS r(i)`;
    await shop.addTable('lefts', rows(7));
    await shop.addTable('rights', rows(11));
  });
  const keysOf = ({ stages }) => stages.flatMap(({ exchange }) => /shuffle on \((.*?)\)/.exec(exchange)?.[1] ?? []);

  test.each(['INNER', 'LEFT', 'FULL', 'SEMI', 'ANTI'])('is left out of the hash of a join: %s', async (type) => {
    const sql = `SELECT count(*), sum(lefts.i) FROM lefts ${type} JOIN rights USING (kind, place)`;
    expect(new Set(keysOf(await shop.expectSame(sql, SHUFFLED)))).toEqual(new Set(['place']));
  });

  test('stays in it where the others have few values too', async () => {
    const sql = 'SELECT count(*) FROM lefts SEMI JOIN rights USING (kind, shift)';
    expect(new Set(keysOf(await shop.expectSame(sql, SHUFFLED)))).toEqual(new Set(['kind, shift']));
  });
});

describe('a runtime filter', () => {
  test('drops rows before the shuffle of an aggregate below the join', async () => {
    const sql = `SELECT sum(t) FROM (SELECT e_order, median(e_time) AS t FROM events GROUP BY ALL)
      JOIN orders ON o_id = e_order WHERE o_total = 1`;
    // One order in a hundred has that total, and each has four events.
    expect(stagesReading(await shop.expectSame(sql, { splitSize: 1 }), 'events')[0].rows).toBe(480);
  });

  test.each([ADAPTIVE, SHUFFLED])('spares the files that cannot hold its keys, with %j', async (tuning) => {
    const sql = 'SELECT sum(l_price) FROM lines JOIN orders ON o_id = l_order WHERE o_id + 1 IN (8, 11000)';
    expect(stagesReading(await shop.expectSame(sql, tuning), 'lines')[0].tasks).toBe(2);
  });

  test.each(['LEFT', 'ANTI'])('leaves the rows that a %s JOIN keeps', async (type) => {
    await shop.expectSame(
      `SELECT count(*) FROM (SELECT e_order, median(e_time) AS t FROM events GROUP BY ALL HAVING t > 0)
      ${type} JOIN (FROM orders WHERE o_total = 1) ON o_id = e_order`,
      ADAPTIVE,
    );
  });
});

test('an estimate that is far too low costs no answer', async () => {
  // The sample is of the middle file, where every key is distinct and no row passes.
  const columns = 'if(i < 3000, 1, i) AS k, i < 3000 AS wanted';
  await shop.addTable('lopsided', `SELECT ${columns} FROM range(9000) AS r(i)`, 3);
  const sql = `SELECT count(*), sum(l_price) FROM lopsided, orders, lines, customers
    WHERE wanted AND k = o_customer AND o_id = l_order AND c_id = o_customer`;
  const [{ rows, estimatedRows }] = stagesReading(await shop.expectSame(sql, ADAPTIVE), 'lopsided');
  expect(rows).toBeGreaterThan(100 * estimatedRows);
});

test('count(*) reads little more than footers', async () => {
  const record = await shop.expectSame('SELECT count(*) FROM events', { splitSize: 1 });
  const whole = await shop.expectSame('SELECT sum(e_order + e_time) FROM events', { splitSize: 1 });
  expect(record.stages[0].bytesRead).toBeLessThan(whole.stages[0].bytesRead / 10);
});

test('a text input that is named twice is scanned once', async () => {
  const t = tempFolder({ 'a.csv': 'k,v\n1,10\n2,20\n', 'b.csv': 'k,v\n3,30\n1,40\n' });
  const sql = 'SELECT sum(a.v * b.v) AS s FROM t AS a JOIN t AS b ON a.k = b.k + 1';
  const { record, rows } = await runSql(sql, { inputs: { t }, splitSize: 16 });
  expect(await rows()).toEqual([{ s: 20 * 10 + 20 * 40 + 30 * 20 }]);
  expect(stagesReading(record, 't')).toHaveLength(1);
});

test("partitions are pruned by the run's own clock, however the call is spelled", async () => {
  const t = tempFolder(Object.fromEntries([0, 1, 2, 3].map((p) => [`p=${p}/a.csv`, 'v\n1\n'])));
  for (const clock of ['epoch_ms(\nnow())', 'epoch_ms("NOW"  ())', 'epoch_ms(current_timestamp)']) {
    const { record, rows } = await runSql(`SELECT p FROM t WHERE p = ${clock} % 4`, { inputs: { t }, splitSize: 1 });
    expect(await rows()).toEqual([{ p: Date.parse(record.startedAt) % 4 }]);
  }
});

test('a shuffle keeps the extremes of every number, whose differences overflow', async () => {
  const limits = { TINYINT: 7, SMALLINT: 15, INTEGER: 31, BIGINT: 63 };
  const columns = Object.entries(limits).flatMap(([type, bits]) => [
    `CAST(if(i % 2 = 0, ${-(2n ** BigInt(bits))}, ${2n ** BigInt(bits) - 1n}) AS ${type})`,
    `CAST(if(i % 2 = 0, 0, ${2n ** BigInt(bits + 1) - 1n}) AS U${type})`,
  ]);
  const others = [
    `CAST(if(i % 2 = 0, '-', '') || '999999999999999.999' AS DECIMAL(18, 3))`,
    `CAST(['-infinity', 'infinity', '0001-01-01'][i % 3 + 1] AS DATE)`,
    `CAST(['-infinity', 'infinity', NULL][i % 3 + 1] AS TIMESTAMP)`,
    `CAST(['nan', '-inf', '5e-324'][i % 3 + 1] AS DOUBLE)`,
  ];
  const named = [...columns, ...others].map((value, index) => `${value} AS c${index}`);
  await shop.addTable('extremes', `SELECT i, ${named.join(', ')} FROM range(900) AS r(i)`);
  await shop.expectSame('SELECT *, count(*) OVER (PARTITION BY i % 5) FROM extremes', SHUFFLED);
});
