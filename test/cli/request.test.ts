import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { anySubject, buildRequest } from '../../cli/request.ts';
import { tempFolder } from '../support/folders.ts';

const build = (flags) => buildRequest({ sql: 'SELECT 1' }, flags);

test('local paths become absolute, and S3 keys stay as they are', async () => {
  const input = ['a=x/year=2021', 'a=~/y', 'a=file:///z%20z', 'b=s3a://bucket/a b//../c'];
  const { inputs, out } = await build({ input, out: '.' });
  expect(inputs).toEqual({ a: [resolve('x/year=2021'), join(homedir(), 'y'), '/z z'], b: ['s3://bucket/a b//../c'] });
  expect(out).toBe(process.cwd());
});

test.each([
  ['data/sales-2020.csv.gz', 'sales_2020'],
  ['logs/**/*.jsonl', 'logs'],
  ['s3://shop/orders/year=2020/', 'orders'],
  ['./año.parquet', 'año'],
  ['-', 'stdin'],
])('--input %s is called %s', async (uri, name) => {
  expect(Object.keys((await build({ input: [uri] })).inputs)).toEqual([name]);
});

test('options and parameters stay text', async () => {
  const option = ['f1.races.delimiter==', 't.null=', 't.null=NA', 't.types=a:int', 't.types=b:text'];
  expect(await build({ option, param: ['zip=007', 'empty='], print: 'laps' })).toMatchObject({
    options: { 'f1.races': { delimiter: '=' }, t: { null: ['', 'NA'], types: 'a:int,b:text' } },
    params: { zip: '007', empty: '' },
    keep: ['laps'],
  });
});

test.each([
  [{ input: ['a='] }, /the path is empty/],
  [{ input: ['a=gs://bucket/x'] }, /gs:\/\/ is not supported/],
  [{ input: ['a/t.csv', 'b/T.csv'] }, /would both be called t/],
  [{ input: ['*.csv'] }, /NAME=URI/],
  [{ option: ['delimiter=;'] }, /NAME\.KEY=VALUE/],
  [{ param: ['=1'] }, /KEY=VALUE/],
  [{ out: '' }, /the path is empty/],
  [{ singleFile: true }, /Add --out/],
])('%j is refused', async (flags, message) => {
  await expect(build(flags)).rejects.toMatchObject({ name: 'UsageError', message: expect.stringMatching(message) });
});

test('explain tells a query from a job', async () => {
  const folder = tempFolder({ 'my job.ts': '', 'q.sql': Buffer.from('\uFEFFSELECT 1', 'utf16le') });
  expect(await anySubject('f1-driver-teams')).toEqual({ job: 'f1-driver-teams' });
  expect(await anySubject(join(folder, 'my job.ts'))).toEqual({ job: join(folder, 'my job.ts') });
  expect(await anySubject(join(folder, 'q.sql'))).toEqual({ sql: 'SELECT 1' });
  expect(await anySubject('SELECT 4/2 FROM t.ts')).toEqual({ sql: 'SELECT 4/2 FROM t.ts' });
});
