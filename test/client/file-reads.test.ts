import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { defineJob } from 'pintail';
import { run, sql } from 'pintail/client';
import { describe, expect, test, vi } from 'vitest';
import { FolderStore } from '../../shared/stores/folder-store.ts';
import { tempFolder } from '../support/folders.ts';
import { runSql } from '../support/run.ts';

const home = tempFolder();
const folder = tempFolder({
  'sales/a.csv': 'city,n\nOslo,1\nLima,2\n',
  'sales/b.csv': 'city,n\nOslo,3\n',
  'main.csv': 'n\n7\n',
  'temp.csv': 'n\n8\n',
  "it's (1).csv": 'title\n1;NA\n2;x\n',
  'days.csv': 'day,seen,paid\n03/04/2020,05/06/2021 10:11:12,"1,234"\n',
  'stamps.csv': 'seen\n2021.156 10h11\n',
  'rows.jsonl': '{"n":1,"tags":["a"]}\n{"n":2,"tags":[]}\n',
});
vi.spyOn(process, 'cwd').mockReturnValue(folder);
const duckdb = await (await DuckDBInstance.create(':memory:')).connect();
await duckdb.run(`SET file_search_path = '${folder}'; COPY (FROM 'sales/a.csv') TO '${folder}/a.parquet'`);

describe('gives what DuckDB gives', () => {
  test.each([
    `SELECT city, sum(n) AS n FROM 'sales/*.csv' GROUP BY city ORDER BY city`,
    `SELECT 'é日本' AS é, a.n, main.n AS m, t.n AS t FROM './sales/a.csv', main.csv, "temp.csv" t ORDER BY ALL`,
    `FROM read_csv('it''s (1).csv', /* ) */ sep = ';', header = false,
      skip := 1, nullstr = 'NA', types = {'column0': 'DOUBLE'}) AS t(x, y)`,
    `SELECT\u00A0read_csv.n FROM\u00A0read_csv(['sales/b.csv', 'sales/a.csv'], all_varchar = true) ORDER BY n`,
    `FROM read_json('rows.jsonl') JOIN read_parquet("a.parquet") USING (n) ORDER BY n`,
    `SELECT CASE (FROM 'main.csv') WHEN 1 THEN 'one' WHEN 7 THEN 'seven' END AS word, 'FROM ''none.csv''' AS text`,
    `WITH "main.csv" AS (SELECT n + 1 AS n FROM 'main.csv') FROM "main.csv"`,
    `FROM read_csv('sales/b.csv', auto_detect = false, columns = {'city': 'VARCHAR', 'n': 'VARCHAR'})`,
    `FROM read_csv('sales/a.csv', auto_detect = false, header = true, columns = {'x': 'VARCHAR', 'y': 'DOUBLE'})`,
    `FROM read_json('rows.jsonl', auto_detect = false, columns = {'n': 'INTEGER'})`,
    `SELECT day::VARCHAR AS day, seen::VARCHAR AS seen, paid
      FROM read_csv('days.csv', dateformat = '%d/%m/%Y', timestampformat = '%d/%m/%Y %H:%M:%S', thousands = ',')`,
    `SELECT day::VARCHAR AS day FROM read_csv('days.csv', dateformat = '%m/%d/%Y')`,
    `SELECT seen::VARCHAR AS seen FROM read_csv('stamps.csv', timestampformat = '%Y.%j %Hh%M')`,
    `DESCRIBE 'rows.jsonl'`,
    `SELECT column_name FROM (DESCRIBE SELECT n / 2 AS half, * FROM 'a.parquet') WHERE column_type <> 'VARCHAR'`,
  ])('%s', async (query) => {
    const result = await sql(query, { home, splitSize: 1 });
    const expected = await duckdb.runAndReadAll(query);
    const plain = (_, value) => (typeof value === 'bigint' ? Number(value) : value);
    expect(await result.toArray()).toEqual(JSON.parse(JSON.stringify(expected.getRowObjectsJS(), plain)));
    expect(result.record.tables[0].columns.map(({ type }) => type)).toEqual(expected.columnTypes().map(String));
    expect(result.record.sql).toBe(query);
    if (query.includes('DESCRIBE')) expect(result.record.stages.flatMap(({ reads }) => reads)).toEqual([]);
  });
});

test('a JSON input with nested objects is split among tasks', async () => {
  const rows = (n) => `{"user":{"id":${n},"order":[{"a b":1}]}}\n`;
  const t = tempFolder({ 'a.jsonl': rows(1), 'b.jsonl': rows(2) });
  const result = await sql('FROM t', { home, inputs: { t }, splitSize: rows(1).length });
  expect(await result.toArray()).toEqual([1, 2].map((id) => ({ user: { id, order: [{ 'a b': 1 }] } })));
  expect(result.record.stages).toMatchObject([{ tasks: 2, fallback: null }]);
});

test('a path and an option may be parameters', async () => {
  const result = await sql('FROM read_csv($path, header = $named)', {
    home,
    params: { path: 'main.csv', named: 'false' },
  });
  expect(await result.toArray()).toEqual([{ column0: 'n' }, { column0: '7' }]);
});

test.each([
  [`FROM read_csv('main.csv', normalize_names = true)`, /read_csv: the option "normalize_names" is not supported/],
  [`FROM read_parquet('a.parquet', delim = ';')`, /read_parquet: the option "delim" is not supported/],
  [`FROM read_csv('main.csv', union_by_name = false)`, /union_by_name must be true/],
  [`FROM read_csv('main.csv', sep = ';', delim = ',')`, /delim repeats another option/],
  [`FROM read_csv('main.csv', auto_detect = false)`, /auto_detect = false needs columns/],
  [
    `FROM read_csv('days.csv', dateformat = '%d/%m/%Y', timestampformat = '%m/%d/%Y %H:%M')`,
    /Both set Pintail's "dateFormat"/,
  ],
  [`FROM read_csv('main' || '.csv')`, /takes a path or a list of paths/],
  [`FROM 'main.csv', 'MAIN.csv'`, /differ only in case/],
  [`FROM 'https://127.0.0.1/a.csv'`, /https:\/\/ is not supported/],
  [`FROM read_text('main.csv')`, /read_text\(\) is not allowed/],
  [`FROM read_csv('main.csv',\n  header = true)\nWHERE nope`, /"nope" not found[\s\S]*LINE 3: WHERE nope/],
])('%s is refused', async (query, message) => {
  await expect(sql(query, { home })).rejects.toThrow(message);
});

test('a job reads only the inputs that it declares', async () => {
  const job = defineJob({ name: 'stray', tables: { all: `FROM read_csv('main.csv')` } });
  await expect(run(job, { home })).rejects.toThrow(/A job declares its files in `inputs`/);
});

test("a file in the query is an input, so the run's output cannot replace it", async () => {
  await expect(sql(`FROM 'sales/'`, { home, out: 'sales' })).rejects.toThrow(/input/);
});

test('an execution input, which no client has completed, can name s3:// paths', async () => {
  const local = new FolderStore();
  const path = (uri) => uri.replace('s3://bucket', folder);
  const store = Object.assign(new FolderStore(), {
    stat: async (uri) => local.stat(path(uri)).then((found) => found && { ...found, uri }),
    read: (uri, options) => local.read(path(uri), options),
    localPath: (uri) => (uri.startsWith('s3://') ? undefined : uri),
  });
  const { rows, record } = await runSql(`FROM read_csv('s3://bucket/main.csv', all_varchar = true)`, {}, { store });
  expect(await rows()).toEqual([{ n: '7' }]);
  expect(record.inputs[0].uris).toEqual(['s3://bucket/main.csv']);
  await expect(runSql(`FROM '${join(folder, 'main.csv')}'`)).rejects.toThrow(/can name only s3:\/\/ paths/);
});
