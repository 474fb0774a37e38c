import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createCoordinator } from '../../functions/coordinator.ts';
import { requestChecks } from '../../functions/middleware/request-checks.ts';
import { advanceRun, cancelRun, startRun } from '../../shared/coordinate/coordinator.ts';
import { readRun } from '../../shared/runs/read.ts';
import { tempFolder } from '../support/folders.ts';
import { pintail, run, runSql } from '../support/run.ts';
import { named, wrapStore } from './support/chaos.ts';
import { csv, range, runTasks, testRuntime } from './support/runtime.ts';

const t = join(tempFolder({ 't.csv': csv('id', range(300)) }), 't.csv');
const request = { sql: 'SELECT sum(id) AS total FROM t', inputs: { t }, splitSize: 400 };
const DISTRIBUTED = { Error: 'States.ExceedToleratedFailureThreshold' };

const watching = (watch) => (functions) => ({
  ...functions,
  Mapper: async (event) => {
    watch(event.task.split('/')[1]);
    return functions.Mapper(event);
  },
});

test('an error in the data is not retried', async () => {
  const calls = [];
  const sql = "SELECT CASE WHEN id = 0 THEN error('no zeros') END FROM t";
  await expect(run({ ...request, sql }, { intercept: watching((task) => calls.push(task)) })).rejects.toThrow(
    'no zeros',
  );
  expect(calls.filter((task) => task === '0')).toHaveLength(1);
});

test('resume redoes only unfinished tasks', async () => {
  const home = tempFolder();
  const refuse = (task) => {
    if (task === '2') throw named('ServiceException');
  };
  const { record } = await run({ ...request, concurrency: 1 }, { home, intercept: watching(refuse) }).catch(
    (error) => error,
  );
  const calls = [];
  const { rows } = await run({ resume: record.id }, { home, intercept: watching((task) => calls.push(task)) });
  expect(calls).toEqual(['2']);
  expect(await rows()).toEqual([{ total: (299 * 300) / 2 }]);
});

test('a Distributed Map shows the fault that a task kept meeting', async () => {
  const runtime = testRuntime();
  const turn = await startRun(runtime, 'r', request);
  const store = wrapStore(runtime.store, (_, call, [uri]) => (uri === t ? Promise.reject(named('SlowDown')) : call()));
  for (const _ of range(3)) await runTasks({ ...runtime, store }, turn).catch(() => {});
  expect((await advanceRun(runtime, 'r', DISTRIBUTED, turn.round)).error.name).toBe('SlowDown');
});

test('a failure from before a resume does not end the resumed run, nor a late resume undo a cancel', async () => {
  const runtime = testRuntime();
  const { round } = await startRun(runtime, 'r', request);
  expect((await advanceRun(runtime, 'r', DISTRIBUTED, round)).next).toBe('fail');
  await startRun(runtime, 'again', { resume: 'r' });
  expect((await advanceRun(runtime, 'r', DISTRIBUTED, round)).next).toBe('inlineMap');
  await cancelRun(runtime, 'r');
  expect((await startRun(runtime, 'again', { resume: 'r' })).error.name).toBe('Cancelled');
});

test('late duplicate calls change nothing once the run has ended and its scratch is gone', async () => {
  const runtime = testRuntime();
  const turn = await startRun(runtime, 'r', { ...request, sql: 'FROM t' });
  await runTasks(runtime, turn);
  await advanceRun(runtime, 'r');
  const record = await readRun(runtime, 'r');
  rmSync(join(runtime.home, 'scratch'), { recursive: true });
  await runTasks(runtime, turn);
  await startRun(runtime, 'r', { ...request, sql: 'FROM t' });
  await advanceRun(runtime, 'r', DISTRIBUTED, turn.round);
  expect(await readRun(runtime, 'r')).toEqual(record);
  expect(existsSync(join(runtime.home, 'scratch'))).toBe(false);
});

test('a refused out leaves a record, and resume does not get round it', async () => {
  const runtime = testRuntime();
  const coordinator = createCoordinator(runtime, undefined, [requestChecks(runtime)]);
  await expect(coordinator({ action: 'start', run: 'r', input: { ...request, out: tempFolder() } })).rejects.toThrow(
    /out/,
  );
  await expect(coordinator({ action: 'start', run: 'again', input: { resume: 'r' } })).rejects.toThrow(/out/);
  expect(await readRun(runtime, 'r')).toMatchObject({ status: 'failed', stages: [] });
});

test('resume refuses a job file whose code has changed', async () => {
  const job = (body) => `import { defineJob, mapReduce } from 'pintail';
    export default defineJob({ name: 'j', inputs: ['t'], tables: { result: mapReduce({ from: 't', map: () => [[1, 1]],
      reduce: () => { ${body} }, columns: { n: 'INTEGER' } }) } });`;
  const [home, file] = [tempFolder(), join(tempFolder({ 'job.ts': job("throw new Error('oops')") }), 'job.ts')];
  const { record } = await run({ job: file, inputs: { t } }, { home }).catch((error) => error);
  await expect(run({ resume: record.id }, { home })).rejects.toThrow('oops');
  writeFileSync(file, job('return { n: 1 }'));
  await expect(run({ resume: record.id }, { home })).rejects.toThrow(/job.ts has changed/);
});

test('a budget below the estimate refuses the run before any task', async () => {
  const home = tempFolder();
  const { status, stderr } = await pintail(['sql', request.sql, '-i', `t=${t}`, '--budget', '0.00001'], { home });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/estimated to cost .* budget of \$0.00001/)]);
  expect(readdirSync(home, { recursive: true }).filter((path) => path.includes('tasks'))).toEqual([]);
});

test('spending that passes the budget stops the run, and resume finishes it', async () => {
  const runtime = testRuntime();
  const turn = await startRun(runtime, 'r', { ...request, budget: 0.002 });
  await runTasks(runtime, { ...turn, tasks: turn.tasks.slice(1) });
  let next = turn;
  for (let turns = 0; next.tasks && turns < 20; turns++) next = await advanceRun(runtime, 'r');
  expect(next.error.message).toMatch(/has cost about/);
  expect((await run({ resume: 'r' }, runtime)).record.status).toBe('succeeded');
});

test('the record counts what was fetched, and prices what was used', async () => {
  const store = wrapStore(testRuntime().store, (_, call) => call());
  const file = join(tempFolder({ 't.csv': csv('id', range(300)) }), 't.csv');
  const { record } = await runSql('FROM t', { inputs: { t: file } }, { store });
  const [stage] = record.stages;
  expect(stage).toMatchObject({ bytesRead: csv('id', range(300)).length, attempts: 1, rows: 300 });
  const { turns, calls, ms, transitions, requests } = record.usage;
  expect([turns, calls]).toEqual([2, 3]);
  const lambda = (ms / 1000) * 2 * 0.0000166667 + calls * 2e-7;
  expect(record.cost.dollars).toBeCloseTo(
    lambda + transitions * 25e-6 + requests.writes * 5e-6 + requests.reads * 4e-7,
    10,
  );
});

test('resume refuses a run whose scratch is that of the first release, and leaves its record', async () => {
  const runtime = testRuntime();
  await advanceRun(runtime, 'r', DISTRIBUTED, (await startRun(runtime, 'r', request)).round);
  const record = await readRun(runtime, 'r');
  rmSync(join(runtime.home, 'scratch'), { recursive: true });
  await runtime.store.write(join(runtime.home, 'scratch/r/plans/0.json'), '{"version":1}');
  await expect(startRun(runtime, 'again', { resume: 'r' })).rejects.toThrow('another version of Pintail');
  expect(await readRun(runtime, 'r')).toEqual(record);
});
