import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { createMapper } from '../../functions/mapper.ts';
import { GB, KB, MB } from '../../shared/bytes.ts';
import { advanceRun, startRun } from '../../shared/coordinate/coordinator.ts';
import { runTask } from '../../shared/execute/run-task.ts';
import { readRun } from '../../shared/runs/read.ts';
import { withTable } from '../../shared/runs/results.ts';
import { withSession } from '../../shared/sql/session.ts';
import { tempFolder } from '../support/folders.ts';
import { runSql } from '../support/run.ts';
import { named, wrapStore } from './support/chaos.ts';
import { csv, range, rowsOf, runTasks, testRuntime } from './support/runtime.ts';

const ids = range(6000);
const noise = (id) => createHash('sha256').update(String(id)).digest('hex');
const t = join(
  tempFolder({
    't.csv': csv(
      'id,text',
      ids.map((id) => [id, noise(id)]),
    ),
  }),
  't.csv',
);
const scan = { sql: 'SELECT CAST(id AS INTEGER) AS id FROM t', inputs: { t }, splitSize: 250 * KB };
const taskIds = (stage) => stage.taskRecords.map(({ id }) => id);

async function finish(runtime, first) {
  let turn = first;
  for (; turn.tasks; turn = await advanceRun(runtime, turn.run)) await runTasks(runtime, turn);
  return readRun(runtime, turn.run);
}

/** Begins attempts that are frozen just before they commit, and so record nothing. */
async function dieSilently(runtime, { run, tasks: [{ task }] }, thaw = new Promise(() => {})) {
  const zombies = [];
  for (const _ of range(2)) {
    await new Promise((frozen) => {
      const store = wrapStore(runtime.store, async (method, request, [uri]) => {
        if (method === 'claim' && uri.includes('manifests')) await Promise.all([frozen(), thaw]);
        return request();
      });
      zombies.push(runTask({ ...runtime, store }, run, task));
    });
  }
  return zombies;
}

test('a reducer whose share outgrows its disk is divided', async () => {
  const limits = { memoryBytes: GB, diskBytes: 300 * KB };
  const sql = 'SELECT text, count(*) AS n FROM t GROUP BY text';
  const { record, rows } = await runSql(sql, { inputs: { t }, splitSize: 250 * KB, broadcastLimit: 0 }, { limits });
  expect(taskIds(record.stages[1])).toEqual(['0.0', '0.1', '0.2', '0.3']);
  expect((await rows()).map(({ text, n }) => `${text} ${n}`).sort()).toEqual(ids.map((id) => `${noise(id)} 1`).sort());
});

test('a mapper that runs out of memory is divided', async () => {
  const runtime = testRuntime({ limits: { memoryBytes: 150 * MB, diskBytes: MB } });
  const sql = `SELECT id % 2 AS odd, CAST(sum(len(made)) AS INTEGER) AS n FROM
    (SELECT id, range(id, id + 6000) AS made FROM t) GROUP BY ALL`;
  const record = await finish(runtime, await startRun(runtime, 'r', { ...scan, sql }));
  expect(record.stages[0].tasks).toBeGreaterThan(2);
  expect((await rowsOf(runtime, record)).map(({ n }) => n)).toEqual([18_000_000, 18_000_000]);
});

test('a task that cannot be divided fails with the setting to change', async () => {
  const limits = { memoryBytes: GB, diskBytes: 100 * KB };
  const failed = runSql('SELECT DISTINCT text FROM t', { inputs: { t }, partitions: 1 }, { limits });
  await expect(failed).rejects.toThrow(/does not fit .* more --partitions/);
});

test('a task that nears its time limit says so, and is divided', async () => {
  const runtime = testRuntime();
  const turn = await startRun(runtime, 'r', scan);
  // The deadline is a timer, and a small task could otherwise end before it fires.
  const store = wrapStore(runtime.store, (_, request) => sleep(10).then(request));
  await createMapper({ ...runtime, store })({ run: 'r', ...turn.tasks[0] }, { getRemainingTimeInMillis: () => 0 });
  const record = await finish(runtime, await advanceRun(runtime, 'r'));
  expect(taskIds(record.stages[0])).toEqual(['0.0', '0.1', '0.2', '0.3', '1']);
  expect((await rowsOf(runtime, record)).map(({ id }) => id)).toEqual(ids);
});

test.each(['Sandbox.Timedout', 'States.ExceedToleratedFailureThreshold'])(
  'a task that died without a word is divided after %s, and its zombies do not count',
  async (name) => {
    const runtime = testRuntime();
    const turn = await startRun(runtime, 'r', scan);
    let thaw: (value?: unknown) => void;
    const zombies = await dieSilently(
      runtime,
      turn,
      new Promise((resolve) => {
        thaw = resolve;
      }),
    );
    const next = await advanceRun(runtime, 'r', { Error: name }, turn.round);
    expect(await advanceRun(runtime, 'r', { Error: name }, turn.round)).toEqual(next);
    thaw();
    await Promise.all(zombies);
    const record = await finish(runtime, next);
    expect(record.stages[0].tasks).toBe(5);
    expect((await rowsOf(runtime, record)).map(({ id }) => id)).toEqual(ids);
  },
);

test('a zombie that commits just before the division stands in its place', async () => {
  const runtime = testRuntime();
  const turn = await startRun(runtime, 'r', scan);
  await dieSilently(runtime, turn);
  const store = wrapStore(runtime.store, async (method, request, [uri]) => {
    if (method === 'claim' && uri.includes('manifests')) await runTask(runtime, 'r', turn.tasks[0].task);
    return request();
  });
  const record = await finish(runtime, await advanceRun({ ...runtime, store }, 'r', { Error: 'Sandbox.Timedout' }));
  expect(taskIds(record.stages[0])).toEqual(['0', '1']);
  expect((await rowsOf(runtime, record)).map(({ id }) => id)).toEqual(ids);
});

test('the only task of a small input, which has no exchanges, is not divided, and an old fault does not hide why', async () => {
  const runtime = testRuntime();
  const turn = await startRun(runtime, 'r', { sql: 'SELECT count(*) FROM t', inputs: { t } });
  const store = wrapStore(runtime.store, (_, request, [uri]) =>
    uri === t ? Promise.reject(named('SlowDown')) : request(),
  );
  await expect(runTasks({ ...runtime, store }, turn)).rejects.toThrow('SlowDown');
  await dieSilently(runtime, turn);
  const { error } = await advanceRun(runtime, 'r', { Error: 'Sandbox.Timedout' }, turn.round);
  expect(error.message).toMatch(/Sandbox.Timedout[\s\S]*--split-size/);
});

test('a sort of wide rows that leaves the Parquet reader no memory spills', async () => {
  const file = join(tempFolder(), 'wide.parquet');
  await withSession(testRuntime(), (session) =>
    session.run(`COPY (SELECT 1 AS k, i, repeat(md5(i::VARCHAR), 7) AS text FROM range(600000) r(i)) TO '${file}'`),
  );
  const limits = { memoryBytes: 250 * MB, diskBytes: 4 * GB };
  const request = { inputs: { w: file }, partitions: 1, splitSize: 32 * MB };
  const { record, runtime } = await runSql('FROM w ORDER BY k, i DESC', request, { limits });
  const check = (session, sql) =>
    session.rows(`SELECT CAST(count(*) AS INTEGER) AS n FROM (SELECT *, row_number() OVER () AS place FROM (${sql}))
      WHERE i + place = 600000 AND starts_with(text, md5(i::VARCHAR))`);
  expect(await withTable(runtime, record.tables[0], check)).toEqual([{ n: 600_000 }]);
  expect(record.stages.at(-1).taskRecords[0].spilledBytes).toBeGreaterThan(0);
});
