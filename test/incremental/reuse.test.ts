import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { explainRun } from '../../shared/coordinate/explain.ts';
import { FolderStore } from '../../shared/stores/folder-store.ts';
import { wrapStore } from '../faults/support/chaos.ts';
import { tempFolder } from '../support/folders.ts';
import { dayOf, filesIn, nameOf, range, reuseOf, shop, TOTALS, tasksRun, totalsOf } from './support.ts';

const refuse = () => Promise.reject(new Error('A task ran.'));
const noTasks = (functions) => ({ ...functions, Mapper: refuse, Reducer: refuse });

test('only the mapper of a new file runs, as explain foretells, and the record says what was saved', async () => {
  const { run, put, sales } = shop();
  const first = await run();
  expect(reuseOf(first.record)).toEqual([
    [0, 3],
    [0, 1],
  ]);
  expect(first.record.saved).toBeUndefined();

  put(nameOf(3), dayOf(3));
  const request = { sql: TOTALS, inputs: { sales }, splitSize: 50 };
  const foretold = await explainRun(first.runtime, { ...request, incremental: true });
  expect(foretold.stages[0]).toMatchObject({ reused: 3, tasks: 4 });
  expect(foretold.estimate.dollars).toBeLessThan((await explainRun(first.runtime, request)).estimate.dollars);

  const { record, rows } = await run();
  expect(await rows()).toEqual(totalsOf(range(4)));
  expect(reuseOf(record)).toEqual([
    [3, 4],
    [0, 1],
  ]);
  expect(record.saved).toMatchObject({ tasks: 3, ms: first.record.stages[0].ms });
  expect(record.usage.calls - record.usage.turns).toBe(2);
});

test('with no split size given, appended files are read alone, and three changes cost three of 16 mappers', async () => {
  const days = range(504).filter((day) => day !== 70 && day !== 300);
  const { run, put, sales } = shop(days.slice(0, 500));
  const mappers = async () => reuseOf((await run({ splitSize: undefined, concurrency: 2 })).record)[0];
  expect(await mappers()).toEqual([0, 16]);
  for (const day of [502, 503]) put(nameOf(day), dayOf(day));
  expect(await mappers()).toEqual([16, 17]);
  for (const day of [70, 300]) put(nameOf(day), dayOf(day));
  rmSync(join(sales, nameOf(400)));
  const { record, rows } = await run({ splitSize: undefined, concurrency: 2 });
  expect(reuseOf(record)[0]).toEqual([14, 17]);
  expect(await rows()).toEqual(totalsOf(range(504).filter((day) => day !== 400)));
});

test('when nothing changed nothing runs, and the output is rewritten only if someone has touched it', async () => {
  const { run, home } = shop();
  const request = { out: tempFolder(), outFormat: 'csv' };
  const snapshot = () => filesIn(request.out).map((path) => [path, statSync(path).ctimeMs]);
  const part = () => filesIn(request.out).find((path) => path.endsWith('.csv'));
  const first = await run(request);
  const before = snapshot();
  rmSync(join(home, 'runs', first.record.id), { recursive: true });
  rmSync(join(home, 'scratch'), { recursive: true });

  const same = await run(request, { intercept: noTasks });
  expect(same.record.tables[0].unchanged).toBe(true);
  expect(snapshot()).toEqual(before);

  writeFileSync(part(), readFileSync(part(), 'utf8').replace('s0', 'xx'));
  expect(tasksRun((await run(request)).record)).toBe(0);
  expect(readFileSync(part(), 'utf8')).toBe('shop,n,total\ns0,3,30.0\ns1,3,33.0\ns2,3,36.0\n');

  rmSync(join(home, 'cache'), { recursive: true });
  expect(await same.rows()).toEqual(totalsOf(range(3)));
});

test('under a LIMIT, the tasks that were never needed do not run the second time either', async () => {
  const { run } = shop();
  const request = { sql: 'SELECT amount FROM sales LIMIT 2' };
  await run(request);
  const { rows } = await run(request, { intercept: noTasks });
  expect(await rows()).toEqual([{ amount: 0 }, { amount: 1 }]);
});

test('the bad rows of a reused task are counted, and kept with the run that reuses it', async () => {
  const { run, put, home } = shop([0]);
  put(nameOf(1), 'shop,amount\ns0,oops\ns1,5\n');
  const request = { options: { sales: { types: 'amount:BIGINT', badRows: 'skip' } } };
  await run(request);
  put(nameOf(2), 'shop,amount\ns0,again\ns1,6\n');
  const { record } = await run(request);
  expect(record.stages[0].reused).toBe(2);
  rmSync(join(home, 'cache'), { recursive: true });
  expect(record.inputs[0].badRows).toBe(2);
  const texts = record.inputs[0].badRowFiles.map((path) => readFileSync(path, 'utf8'));
  expect(texts).toEqual([expect.stringContaining('oops'), expect.stringContaining('again')]);
});

test('a type that a task widened is widened again without it, and narrows when its file goes', async () => {
  const { run, put, sales } = shop([0]);
  put('late.csv', `shop,amount\n${'s0,1\n'.repeat(150_000)}s0,0.5\n`);
  const request = {
    sql: 'SELECT sum(amount)::DOUBLE AS total, typeof(max(amount)) AS type FROM sales',
    splitSize: '1MB',
  };
  await run(request);
  const again = await run(request, { intercept: noTasks });
  expect(await again.rows()).toEqual([{ total: 150_003.5, type: 'DOUBLE' }]);
  rmSync(join(sales, 'late.csv'));
  expect(await (await run(request)).rows()).toEqual([{ total: 3, type: 'BIGINT' }]);
});

test('on an object store, no request goes to a file that an earlier run has read', async () => {
  const { run, put, sales } = shop();
  const read = new Set();
  const store = wrapStore(new FolderStore(), (method, call, [uri]) => {
    if (method === 'read' && uri.startsWith(sales)) read.add(uri);
    return call();
  });
  await run({}, { store });
  put(nameOf(3), dayOf(3));
  read.clear();
  expect(await (await run({}, { store })).rows()).toEqual(totalsOf(range(4)));
  expect([...read]).toEqual([join(sales, nameOf(3))]);
});

test('a budget is held against the work that is left', async () => {
  const { run, put, sales } = shop(range(6));
  const { runtime } = await run();
  put(nameOf(6), dayOf(6));
  const whole = await explainRun(runtime, { sql: TOTALS, inputs: { sales }, splitSize: 50 });
  const budget = 0.9 * whole.estimate.dollars;
  await expect(run({ budget, incremental: false })).rejects.toThrow(/over its budget/);
  expect(await (await run({ budget })).rows()).toEqual(totalsOf(range(7)));
});
