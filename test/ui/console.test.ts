import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { describe, expect, test } from 'vitest';
import { locateError } from '../../web/console/locate-error.ts';
import { mentionsOf, parametersOf } from '../../web/console/tokens.ts';
import { tempFolder } from '../support/folders.ts';
import { serve } from './site.ts';

const folder = tempFolder({
  'data/sales.csv': 'city;n\nOslo;1\nLima;2\nOslo;4\n',
  'data/days/year=2020/a.csv': 'n\n1\n',
  'data/node_modules/x/a.json': '{}',
  'data/notes.txt': '',
  'private/secret.csv': 'word\nunreadable\n',
  'job.ts': `import { defineJob } from 'pintail';
    export default defineJob({ name: 'copy', inputs: ['t'], tables: { copy: 'FROM t' } });`,
});
const [data, secret] = [join(folder, 'data'), join(folder, 'private/secret.csv')];
const sales = join(data, 'sales.csv');
const site = await serve(tempFolder(), { inputFolders: [data], jobFiles: [join(folder, 'job.ts')] });
const ended = async ({ json: { id } }) => {
  await expect.poll(async () => (await site.get(`/api/runs/${id}`)).status, { timeout: 60_000 }).toBe('succeeded');
  return `/api/runs/${id}`;
};

test('the data files of the allowed folders are listed', async () => {
  expect((await site.get('/api/console/sources')).files).toEqual([
    { path: sales, bytes: 28 },
    { path: `${data}/days/`, bytes: null },
  ]);
});

test('a query runs, is charted, and gives its request back', async () => {
  const request = {
    sql: `SELECT city, sum(s.n) AS total FROM '${sales}' s, t WHERE s.n >= $least GROUP BY city ORDER BY city`,
    inputs: { t: [join(data, 'days')] },
    options: { t: { hive: 'false' } },
    params: { least: '2' },
  };
  const run = await ended(await site.post('/api/console/run', request));
  const { fields } = await site.get(`${run}/tables/result/chart?kind=bar&x=city&y=total`);
  expect([fields.category.values, fields.measures[0].values]).toEqual([
    ['Lima', 'Oslo'],
    [2, 4],
  ]);
  expect(await site.get(`${run}/request`)).toEqual({ ...request, outFormat: 'parquet' });
});

test.each([
  [{ sql: `FROM '${secret}'` }],
  [{ sql: `DESCRIBE '${data}/../private/*'` }],
  [{ sql: `SELECT (FROM read_csv(['${sales}', '${secret}']))` }],
  [{ sql: 'FROM read_csv($path)', params: { path: secret } }],
  [{ sql: `FROM '${sales}'`, inputs: { [sales]: [secret] } }],
  [{ sql: `FROM read_parquet('s3://elsewhere/a.parquet')` }],
])('a path outside the allowed folders is neither run nor explained: %#', async (request) => {
  for (const route of ['run', 'explain']) {
    const { status, json } = await site.post(`/api/console/${route}`, request);
    expect([status, json.error]).toEqual([400, expect.stringMatching(/outside the places/)]);
  }
});

test('the start form reads with options and writes to an allowed folder', async () => {
  const out = join(data, 'out');
  const options = { t: { columns: 'a,b', header: 'false', skip: '3' } };
  await ended(await site.post('/api/runs', { job: 'file:1', inputs: { t: [sales] }, options, out, outFormat: 'csv' }));
  expect(existsSync(join(out, 'copy/_SUCCESS'))).toBe(true);
  const file = readdirSync(join(out, 'copy')).find((name) => name.endsWith('.csv'));
  expect(readFileSync(join(out, 'copy', file), 'utf8')).toBe('a,b\nOslo,4\n');
});

describe("an error is located from DuckDB's own message", async () => {
  const duckdb = await (await DuckDBInstance.create(':memory:')).connect();
  await duckdb.run('CREATE TABLE t (n INTEGER, text VARCHAR)');
  const long = Array.from({ length: 40 }, (_, n) => `n + ${n}`).join(', ');
  // The place is between ‹ and ›.
  test.each([
    'SELECT n, -- nope\n  ‹nope› FROM t',
    'SELECT n FROM t wher ‹n› > 1',
    `SELECT '日本語 🦆', n, ‹"no pe"› FROM t`,
    `SELECT ${long}, ‹nope›(n), ${long} FROM t`,
    'SELECT n FROM t WHERE (n > ‹1›',
    'SELECT $first, n + $first, ‹nope› FROM t',
    'SELECT n,\n\t\tcount(*), ‹text›\nFROM t GROUP BY n',
  ])('%s', async (marked) => {
    const sql = marked.replace(/[‹›]/g, '');
    const message = await duckdb.run(sql.replaceAll('$first', '1')).catch((error) => error.message);
    expect(locateError(sql, message)).toMatchObject({ from: marked.indexOf('‹'), to: marked.indexOf('›') - 1 });
  });

  test('or by the name that it quotes', () => {
    expect(locateError('SELECT 1 FROM tt', 'There is no input or table called "tt".')).toMatchObject({ from: 14 });
    expect(locateError('SELECT 1', 'Out of memory')).toBeUndefined();
  });
});

test('the editor finds tables and parameters in unfinished SQL', () => {
  const sql = "SELECT s., '$no' FROM 'a.csv' AS s JOIN read_csv('b).csv', skip = $n) r ON -- FROM c $none";
  expect(parametersOf(sql)).toEqual(['n']);
  expect(mentionsOf(sql).filter(({ isFile }) => isFile)).toMatchObject([
    { source: "'a.csv'", alias: 's' },
    { source: "read_csv('b).csv', skip = $n)", alias: 'r' },
  ]);
});
