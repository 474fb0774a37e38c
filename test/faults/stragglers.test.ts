import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { createMapper } from '../../functions/mapper.ts';
import { advanceRun, startRun } from '../../shared/coordinate/coordinator.ts';
import { RunLayout } from '../../shared/protocol/layout.ts';
import { readRun } from '../../shared/runs/read.ts';
import { listAll } from '../../shared/stores/objects.ts';
import { tempFolder } from '../support/folders.ts';
import { wrapStore } from './support/chaos.ts';
import { csv, range, runInStack, runTasks, testRuntime } from './support/runtime.ts';

const t = join(tempFolder({ 't.csv': csv('id', range(600)) }), 't.csv');
const request = { sql: 'SELECT CAST(sum(id) AS INTEGER) AS n FROM t', inputs: { t }, splitSize: 500, concurrency: 3 };
const NEVER = new Promise(() => {});

test.each([
  ['an inline Map', 500],
  ['a Distributed Map', 55],
])('a task that hangs in %s gets a backup, and is not waited for', async (_, splitSize) => {
  const runtime = testRuntime({ stragglerMs: 20 });
  const store = wrapStore(runtime.store, (_, call, [uri]) => (uri === t ? NEVER : call()));
  const hanging = createMapper({ ...runtime, store, stragglerMs: undefined });
  const { record, rows } = await runInStack(runtime, { ...request, splitSize }, (functions) => ({
    ...functions,
    Mapper: (event) => (event.task.endsWith?.('/1') ? hanging : functions.Mapper)(event),
  }));
  expect(rows).toEqual([{ n: (599 * 600) / 2 }]);
  expect(record.stages[0].taskRecords[1].attempts).toBe(2);
});

test('an attempt stops, and records no fault, once another has committed', async () => {
  const runtime = testRuntime({ stragglerMs: 20 });
  const { tasks } = await startRun(runtime, 'r', { sql: 'SELECT max(hash(i)) FROM range(1000000000000) AS r(i)' });
  const layout = new RunLayout(runtime, 'r');
  const [stage, task] = tasks[0].task.split('/');
  const endless = createMapper(runtime)({ run: 'r', ...tasks[0] });
  await vi.waitUntil(() => runtime.store.stat(layout.attempt(stage, task, 1)), { timeout: 20_000 });
  await runtime.store.claim(layout.manifest(stage, task), '{}');
  await endless;
  expect(await listAll(runtime.store, layout.faults)).toEqual([]);
});

test('a watcher leaves when a task has not begun, since the account may have no room for both', async () => {
  const runtime = testRuntime({ stragglerMs: 20 });
  const turn = await startRun(runtime, 'r', request);
  await runTasks(runtime, { ...turn, tasks: turn.tasks.slice(1, -1) });
  await createMapper(runtime)({ run: 'r', ...turn.tasks.at(-1) });
  expect((await advanceRun(runtime, 'r')).tasks).toEqual([turn.tasks[0]]);
});

test('backups get only the time that the budget leaves', async () => {
  const runtime = testRuntime({ stragglerMs: 5000 });
  const watcherOf = async (id, budget) => (await startRun(runtime, id, { ...request, budget })).tasks.at(-1).task;
  expect((await watcherOf('free')).ms).toBe(900_000);
  const { dollars } = (await readRun(runtime, 'free')).estimate;
  expect(await watcherOf('tight', dollars * 1.01)).toEqual(expect.any(String));
  // A tenth of a cent pays for 30 s at 2 GB, which the run's tasks share.
  const { ms } = await watcherOf('roomy', dollars + 0.001);
  expect(ms).toBeGreaterThan(20_000);
  expect(ms).toBeLessThan(30_000);
});
