import { expect, test } from 'vitest';
import { advanceRun, startRun } from '../../shared/coordinate/coordinator.ts';
import { readRun } from '../../shared/runs/read.ts';
import { tempFolder } from '../support/folders.ts';
import { csv, range, rowsOf, runTasks, testRuntime } from './support/runtime.ts';

// Twenty files of ten rows, each a task of its own.
const files = range(20).map((file) => [
  `${100 + file}.csv`,
  csv(
    'id',
    range(10).map((row) => 1000 + file * 10 + row),
  ),
]);
const t = tempFolder(Object.fromEntries(files));

test.each([
  ['LIMIT 1', [1, 1], [1000]],
  ['LIMIT 2 OFFSET 9', [1, 3, 1], [1009, 1010]],
  ['WHERE id % 100 = 35 LIMIT 1', [1, 3, 1], [1035]],
  ['WHERE id % 100 = 35 LIMIT 3', [1, 3, 12, 4, 1], [1035, 1135]],
])('%s starts tasks in waves of %j', async (clause, expected, ids) => {
  const runtime = testRuntime();
  const waves = [];
  let turn = await startRun(runtime, 'r', { sql: `SELECT id FROM t ${clause}`, inputs: { t }, splitSize: 60 });
  for (; turn.tasks; turn = await advanceRun(runtime, 'r')) {
    waves.push(turn.tasks.length);
    await runTasks(runtime, turn);
  }
  expect(waves).toEqual(expected);
  expect((await rowsOf(runtime, await readRun(runtime, 'r'))).map(({ id }) => Number(id))).toEqual(ids);
});

test('rows of later tasks do not count while an earlier task is unfinished', async () => {
  const runtime = testRuntime();
  const request = { sql: 'SELECT id FROM t WHERE id + 0 >= 1015 LIMIT 1', inputs: { t }, splitSize: 60 };
  await runTasks(runtime, await startRun(runtime, 'r', request));
  const wave = await advanceRun(runtime, 'r');
  await runTasks(runtime, { ...wave, tasks: wave.tasks.slice(1) });
  expect((await advanceRun(runtime, 'r')).tasks[0]).toEqual(wave.tasks[0]);
});
