import type { Runtime } from '../shared/runtime.ts';
import type { Handler } from './handler.ts';
import { type Log, silentLog } from './log.ts';
import { createWorker, type TaskDone } from './worker.ts';

/** Runs one task that reads what earlier stages wrote. */
export function createReducer(runtime: Runtime, log: Log = silentLog): Handler<TaskDone> {
  return createWorker('reducer', runtime, log);
}
