import { GB } from '../../../shared/bytes.ts';
import { runTask } from '../../../shared/execute/run-task.ts';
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

export async function runTasks(runtime, { run, tasks }) {
  for (const { task } of tasks) await runTask(runtime, run, task);
}
