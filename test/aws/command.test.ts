import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { pintail, startPintail } from '../support/run.ts';
import { eventually, queryTable, stack, store, upload } from './support/stack.ts';

const cwd = tempFolder({
  'sales/year=2020/a.csv': 'city,amount\nOslo,1\nLima,20\n',
  'sales/year=2021/b.csv': 'city,amount\nOslo,300\n',
  'sales/notes.md': 'Not data.',
  'measure.ts': "export const measure: string = 'sum(amount)::INT';",
  'job.ts': `import { defineJob, z } from 'pintail';
    import { measure } from './measure.ts';
    export default defineJob({ name: 'own', params: z.object({ since: z.number() }), inputs: ['sales'],
      tables: { totals: 'SELECT city, ' + measure + ' AS total FROM sales WHERE year >= $since GROUP BY city' } });`,
});

const staged = (...args) => pintail([...args, '--stage', stack.stage], { cwd });
const json = async (...args) => {
  const { status, stdout, stderr } = await staged(...args, '--format', 'json');
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
};

test('a query on local files runs on the stack and prints its rows', async () => {
  const sql = 'SELECT city, sum(amount) AS total FROM sales GROUP BY city ORDER BY city';
  expect(await json('sql', sql, '--input', 'sales=sales/*/*.csv', '--input', 'sales=sales/year=2021')).toEqual([
    { city: 'Lima', total: 20 },
    { city: 'Oslo', total: 301 },
  ]);
});

test('a job file runs on the stack, and its run is listed', async () => {
  const out = `${stack.home}/reports`;
  const { status, stderr } = await staged(
    'run',
    './job.ts',
    '--input',
    'sales=sales/**/*.csv',
    '--param',
    'since=2021',
    '--out',
    'stack://reports',
  );
  expect(status, stderr).toBe(0);
  expect(await queryTable(`${out}/totals`)).toEqual([{ city: 'Oslo', total: 300 }]);
  expect(await json('runs')).toContainEqual(expect.objectContaining({ job: 'own', status: 'succeeded' }));
});

test('a local --out is wrong usage, and a mistyped column is named', async () => {
  const input = ['--input', 'sales=sales/year=2020'];
  expect(await staged('sql', 'FROM sales', ...input, '--out', 'here')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/local path/),
  });
  expect(await staged('sql', 'SELECT cty FROM sales', ...input)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/"cty"/),
  });
});

test('a run is cancelled before it publishes, and resumed to its end', async () => {
  const files = Array.from({ length: 30 }, (_, n) => [`${n}.csv`, `n\n${n}\n`]);
  const [numbers, out] = [await upload('data/numbers', Object.fromEntries(files)), `${stack.home}/output/resumed`];
  const sql = 'SELECT sum(n)::INT AS total FROM numbers';
  const flags = ['--input', `numbers=${numbers}`, '--out', out, '--split-size', '5', '--concurrency', '1'];
  const running = startPintail(['sql', sql, ...flags, '--stage', stack.stage]);
  const id = await eventually(async () => (await json('runs')).find((run) => run.sql === sql).id);

  expect((await staged('cancel', id)).status).toBe(0);
  expect((await running.ended).status).toBe(1);
  expect(await store.stat(`${out}/result/_SUCCESS`)).toBeUndefined();
  const { status, stderr } = await staged('resume', id);
  expect(status, stderr).toBe(0);
  expect(await queryTable(`${out}/result`)).toEqual([{ total: 435 }]);
});

test('doctor finds each part of the stack', async () => {
  const healthy = (await json('doctor')).filter(({ verdict }) => verdict === 'ok').map(({ subject }) => subject);
  expect(healthy).toEqual(
    expect.arrayContaining(['bucket', 'pipeline', 'uploads', 'coordinator', 'mapper', 'reducer', 'trigger']),
  );
});
