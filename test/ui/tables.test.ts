import { rmSync } from 'node:fs';
import { readSheet } from 'read-excel-file/node';
import { beforeAll, expect, test } from 'vitest';
import { sortRows } from '../../web/report/sort.ts';
import { tempFolder } from '../support/folders.ts';
import { runSql } from '../support/run.ts';
import { serve } from './site.ts';

const home = tempFolder();
let site;

beforeAll(async () => {
  site = await serve(home);
});

async function tableOf(sql) {
  const { record } = await runSql(sql, {}, { home });
  return `/api/runs/${record.id}/tables/result`;
}

test('near and deep pages are those of one stable sort', async () => {
  const table = await tableOf(
    'SELECT i AS rowid, nullif(i % 7, 3) AS "a ""key""" FROM range(30000) t(i) ORDER BY i DESC',
  );
  const rows = Array.from({ length: 30_000 }, (_, at) => 29_999 - at).map((i) => [i, i % 7 === 3 ? null : i % 7]);
  const orders = {
    '': rows,
    'sort=a "key"': rows.toSorted((a, b) => (a[1] ?? 9) - (b[1] ?? 9)),
    'sort=a "key"&descending=true': rows.toSorted((a, b) => (b[1] ?? -1) - (a[1] ?? -1)),
  };
  for (const offset of [0, 4270, 19_990, 25_700, 29_980, 30_000]) {
    for (const [order, sorted] of Object.entries(orders)) {
      const page = await site.get(`${table}?offset=${offset}&limit=40&${encodeURI(order)}`);
      const expected = sorted.slice(offset, offset + 40).map((row) => row.map((value) => value?.toString() ?? null));
      expect(page, `${order} at ${offset}`).toMatchObject({ rows: expected, offset, total: 30_000 });
    }
  }
});

test('cells keep every digit, and only very long text is cut', async () => {
  const table = await tableOf(`
    SELECT 170141183460469231731687303715884105727::HUGEINT AS n, 0.10::DECIMAL(4,2) AS d, '' AS empty, NULL::TEXT AS nothing,
      TIMESTAMP '2024-02-29 12:00:00' AS time, [{a: 1}] AS nested, repeat('😀', 2001) AS long`);
  expect((await site.get(table)).rows).toEqual([
    [
      '170141183460469231731687303715884105727',
      '0.10',
      '',
      null,
      '2024-02-29T12:00:00',
      '[{"a":1}]',
      `${'😀'.repeat(2000)}…`,
    ],
  ]);
  for (const query of ['sort=n;--', 'limit=100000', 'offset=-1', 'offset=1e30']) {
    expect((await site.send(`${table}?${query}`)).status, query).toBe(400);
  }
});

test('downloads follow the sort, and hold no formula', async () => {
  const table = await tableOf(`FROM (VALUES ('=1+1', -2), ('@SUM(A1)', 10), ('señal', 9)) t("+note", n)`);
  const csv = await site.send(`${table}/download?format=csv&sort=n&descending=true`);
  expect(csv.headers['content-disposition']).toBe('attachment; filename="result.csv"');
  expect(String(csv.bytes)).toBe("\uFEFF'+note,n\n'@SUM(A1),10\nseñal,9\n'=1+1,-2\n");
  expect(await readSheet((await site.send(`${table}/download?format=xlsx&sort=n`)).bytes)).toEqual([
    ['+note', 'n'],
    ['=1+1', -2],
    ['señal', 9],
    ['@SUM(A1)', 10],
  ]);
});

test('a table whose rows are gone says so', async () => {
  const { record } = await runSql('SELECT 1 AS one', {}, { home });
  rmSync(record.tables[0].parts[0]);
  const { status, json } = await site.send(`/api/runs/${record.id}/tables/result`);
  expect([status, json.error]).toEqual([422, expect.stringMatching(/has expired/)]);
});

test('a report sorts its rows as DuckDB does', async () => {
  const table = await tableOf(`
    FROM (VALUES (9007199254740993, 'nan'::DOUBLE, 'b'), (9007199254740992, '-inf', 'B'), (NULL, 1e21, NULL),
      (-5, NULL, 'é'), (10, 'inf', ''), (9, -0.5, 'b')) t(big, real, text)`);
  const page = await site.get(table);
  for (const sort of ['big', 'real', 'text']) {
    for (const descending of [false, true]) {
      const sorted = await site.get(`${table}?sort=${sort}&descending=${descending}`);
      expect(sortRows(page, sort, descending), sort).toEqual(sorted.rows);
    }
  }
});
