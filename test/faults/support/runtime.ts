import { randomUUID } from 'node:crypto';
import { runStateMachine } from '../../../client/local/state-machine.ts';
import { createCoordinator } from '../../../functions/coordinator.ts';
import { createMapper } from '../../../functions/mapper.ts';
import { createReducer } from '../../../functions/reducer.ts';
import { GB } from '../../../shared/bytes.ts';
import { runTask } from '../../../shared/execute/run-task.ts';
import { readRun } from '../../../shared/runs/read.ts';
import { withTable } from '../../../shared/runs/results.ts';
import { FolderStore } from '../../../shared/stores/folder-store.ts';
import { tempFolder } from '../../support/folders.ts';

export const range = (count) => Array.from({ length: count }, (_, index) => index);
export const csv = (header, rows) => `${header}\n${rows.map((row) => `${row}\n`).join('')}`;

export function testRuntime(more = {}) {
  const limits = { memoryBytes: GB, diskBytes: GB };
  return { store: new FolderStore(), home: tempFolder(), tempFolder: tempFolder(), limits, concurrency: 2, ...more };
}

export function rowsOf(runtime, record) {
  return withTable(runtime, record.tables[0], (session, sql) => session.rows(sql));
}

/** The state machine and the handlers alone, with none of the local runner's slots. `intercept` may wrap the handlers. */
export async function runInStack(settings, request, intercept = (functions) => functions) {
  const runtime = testRuntime(settings);
  const id = randomUUID();
  const functions = {
    Coordinator: createCoordinator(runtime),
    Mapper: createMapper(runtime),
    Reducer: createReducer(runtime),
  };
  await runStateMachine(id, request, intercept(functions), { retryDelayMs: 0 });
  const record = await readRun(runtime, id);
  return { record, rows: await rowsOf(runtime, record) };
}

export async function runTasks(runtime, { run, tasks }) {
  for (const { task } of tasks) await runTask(runtime, run, task);
}
