import { join } from 'node:path';
import { expect, test } from 'vitest';
import { taskKeys } from '../../shared/cache/task-key.ts';
import { defineFunction, defineJob, mapReduce } from '../../shared/index.ts';
import { tempFolder } from '../support/folders.ts';
import { dayOf, nameOf, put, putKeepingTime, reuseOf, shop, tasksRun, totalsOf } from './support.ts';

test('a file that is rewritten with the same size and modification time is read again', async () => {
  const { run, sales } = shop([1, 2]);
  putKeepingTime(join(sales, nameOf(2)), dayOf(2));
  await run();
  putKeepingTime(join(sales, nameOf(2)), dayOf(7));
  const { record, rows } = await run();
  expect(await rows()).toEqual(totalsOf([1, 7]));
  expect(record.stages[0].reused).toBe(1);
});

test.each([
  ['random()', 'SELECT sum(amount * random()) AS x FROM sales'],
  ['now()', 'SELECT max(epoch_us(now()) + amount) AS x FROM sales'],
  ['current_date', 'SELECT max(current_date + amount::INT) AS x FROM sales'],
  ['uuid()', 'SELECT max(uuid()::VARCHAR || shop) AS x FROM sales'],
  ['a sample', 'SELECT count(*) AS x FROM (FROM sales USING SAMPLE 50% (bernoulli))'],
])('work that uses %s is done again', async (_, sql) => {
  const { run } = shop([1]);
  await run({ sql });
  expect(reuseOf((await run({ sql })).record).at(-1)[0]).toBe(0);
});

test('a clock that only a shuffle key reads makes that shuffle volatile', async () => {
  const { run } = shop([1]);
  const sql = 'SELECT count(b.shop) FROM sales a LEFT JOIN sales b ON a.amount + day(current_date) = b.amount';
  const request = { sql, partitions: 1, broadcastLimit: 0 };
  await run(request);
  const { stages } = (await run(request)).record;
  expect(stages.filter(({ exchange }) => exchange.includes('current_date')).map(({ reused }) => reused)).toEqual([0]);
});

test('the stages before a volatile one are reused', async () => {
  const { run } = shop([1, 2]);
  const sql = 'SELECT shop, sum(amount) + random() AS x FROM sales GROUP BY shop';
  await run({ sql });
  expect(reuseOf((await run({ sql })).record)).toEqual([
    [2, 2],
    [0, 1],
  ]);
});

test('a function or a mapReduce that is marked volatile is called again', async () => {
  let rate = 2;
  const definition = defineJob({
    name: 'rates',
    inputs: ['sales'],
    functions: {
      priced: defineFunction({ args: ['DOUBLE'], returns: 'DOUBLE', volatile: true, run: (x) => x * rate }),
    },
    tables: {
      called: 'SELECT sum(priced(amount)) AS total FROM sales',
      mapped: mapReduce({
        from: 'sales',
        volatile: true,
        map: () => [['all', rate]],
        reduce: (_, rates) => ({ total: [...rates].reduce((a, b) => a + b) }),
        columns: { total: 'DOUBLE' },
      }),
    },
  });
  const { run } = shop([1]);
  const options = { loadJob: async () => ({ ...definition, digest: 'unchanged' }) };
  await run({ job: 'rates' }, options);
  rate = 3;
  const { rows } = await run({ job: 'rates' }, options);
  expect([await rows('called'), await rows('mapped')]).toEqual([[{ total: 99 }], [{ total: 9 }]]);
});

test("a job's functions are reused until a file that it imports changes", async () => {
  const folder = tempFolder({
    'rate.ts': 'export const RATE = 2;',
    'job.ts': `import { defineFunction, defineJob } from 'pintail';
      import { RATE } from './rate.ts';
      export default defineJob({
        name: 'priced',
        inputs: ['sales'],
        functions: { priced: defineFunction({ args: ['DOUBLE'], returns: 'DOUBLE', run: (x) => x * RATE }) },
        tables: { result: 'SELECT sum(priced(amount)) AS total FROM sales' },
      });`,
  });
  const { run } = shop([1]);
  const job = join(folder, 'job.ts');
  await run({ job });
  expect(tasksRun((await run({ job })).record)).toBe(0);
  put(join(folder, 'rate.ts'), 'export const RATE = 3;');
  expect(await (await run({ job })).rows()).toEqual([{ total: 99 }]);
});

test('a key ignores ids and estimates, and covers the engine and any field that it does not know', () => {
  const read = { kind: 'stages', name: 'rows', mode: 'split', stages: ['a'], columns: [] };
  const stage = {
    id: 'b',
    name: 'one',
    sql: 'FROM rows',
    reads: [read],
    exchange: { kind: 'keep' },
    estimatedBytes: 1,
  };
  const key = ({ engine = '1', ofStage = {}, ofTask = {} }) =>
    taskKeys({ ...stage, ...ofStage }, engine)({ id: '0', shares: [{ pieces: [{ uri: 'x' }] }], ...ofTask });
  const renamed = { id: 'c', name: 'two', estimatedBytes: 2, reads: [{ ...read, stages: ['d'] }] };
  expect(key({ ofStage: renamed, ofTask: { id: '7', now: 'later' } })).toBe(key({}));
  const others = [
    {},
    { engine: '2' },
    { ofStage: { novel: 1 } },
    { ofStage: { reads: [{ ...read, novel: 1 }] } },
    { ofStage: { exchange: { kind: 'keep', novel: 1 } } },
    { ofTask: { novel: 1 } },
    { ofTask: { shares: [{ pieces: [{ uri: 'y' }] }] } },
  ];
  expect(new Set(others.map(key)).size).toBe(others.length);
});
