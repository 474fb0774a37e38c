import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineFunction, defineJob, z } from 'pintail';
import { RunError, run, sql } from 'pintail/client';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';

const home = tempFolder();
const data = tempFolder({ 'a.csv': 'n,k\n1,x\n2,y\n', 'b.csv': 'n,k\n3,x\n4,y\n5,x\n' });
const inputs = { t: data };
const ENDLESS = 'SELECT sum(hash(n, i)) FROM t, range(n + 100000000000) AS r(i)';

test('a query takes inputs, parameters and tuning, and its rows can be read twice', async () => {
  const seen = [];
  const options = { home, inputs, params: { n: 3 }, splitSize: 4, onProgress: ({ status }) => seen.push(status) };
  const result = await sql('FROM t WHERE n > $n ORDER BY n', options);
  const expected = [
    { n: 4, k: 'y' },
    { n: 5, k: 'x' },
  ];
  expect(await result.toArray()).toEqual(expected);
  for await (const row of result.rows()) expect(row).toEqual(expected.shift());
  expect(expected).toEqual([]);
  expect(result.record.stages[0].tasks).toBeGreaterThan(1);
  expect(seen.at(-1)).toBe('succeeded');
});

test('values are as JSON has them, and no digit is lost', async () => {
  const result = await sql(
    `SELECT 9007199254740993 AS big, 9007199254740991 AS safe, [-170141183460469231731687303715884105727] AS huge,
      12345678901234567.89 AS long, 1.50::DECIMAL(38,20) AS short, 0.1::DOUBLE + 0.2 AS double, 1e20 AS large,
      'nan'::DOUBLE AS nan, '1234567890123456789 "1"' AS text, DATE '2020-01-02' AS day, {'a': NULL} AS "__proto__"`,
    { home },
  );
  const [row] = await result.toArray();
  expect(Object.entries(row)).toEqual([
    ['big', 9007199254740993n],
    ['safe', 9007199254740991],
    ['huge', [-170141183460469231731687303715884105727n]],
    ['long', '12345678901234567.89'],
    ['short', 1.5],
    ['double', 0.1 + 0.2],
    ['large', 1e20],
    ['nan', 'NaN'],
    ['text', '1234567890123456789 "1"'],
    ['day', '2020-01-02'],
    ['__proto__', { a: null }],
  ]);
});

test('job objects of one name keep their own closures when their calls overlap', async () => {
  const scaled = (factor) =>
    defineJob({
      name: 'scaled',
      params: z.object({ from: z.number() }),
      inputs: ['t'],
      functions: { scale: defineFunction({ args: ['INTEGER'], returns: 'INTEGER', run: (n) => n * factor }) },
      tables: { total: 'SELECT sum(scale(n::INTEGER)) AS n FROM t WHERE n >= $from', keys: 'SELECT DISTINCT k FROM t' },
    });
  const results = await Promise.all([1, 2, 3, 4, 5].map((n) => run(scaled(n), { home, inputs, params: { from: 2 } })));
  const totals = await Promise.all(results.map((result) => result.toArray('total')));
  expect(totals.flat().map(({ n }) => n)).toEqual([14, 28, 42, 56, 70]);
  await expect(results[0].toArray()).rejects.toThrow(/Name one of the tables .* total, keys/);
});

test('a failure carries its cause and its record', async () => {
  const error = await sql('SELECT missing FROM t', { home, inputs }).catch((error) => error);
  expect(error).toBeInstanceOf(RunError);
  expect(error.message).toContain('"missing"');
  expect(error.cause.message).toBe(error.message);
  expect(error.record.status).toBe('failed');
});

test.each([
  [{ splitsize: 4 }, /splitsize/],
  [{ params: { n: Number.NaN } }, /"n" has a value that JSON cannot hold/],
  [{ inputs: { t: 'ftp://host/a.csv' } }, /Input t: ftp:\/\/ is not supported/],
  [{ sql: 'SELECT 2' }, /first argument/],
])('wrong options are refused before a run starts: %j', async (options, message) => {
  await expect(sql('SELECT 1', { home, ...options })).rejects.toThrow(message);
});

test('a signal cancels the run', async () => {
  const stop = new AbortController();
  let id = '';
  const onProgress = (record) => {
    id = record.id;
    if (record.stages[0]?.status === 'running') stop.abort(new Error('enough'));
  };
  await expect(sql(ENDLESS, { home, inputs, signal: stop.signal, onProgress })).rejects.toThrow('enough');
  expect(JSON.parse(readFileSync(join(home, 'runs', id, 'record.json'), 'utf8')).status).toBe('cancelled');
});

test('an error in onProgress cancels the run', async () => {
  const onProgress = () => {
    throw new Error('my own fault');
  };
  await expect(sql(ENDLESS, { home, inputs, onProgress })).rejects.toThrow('my own fault');
});
