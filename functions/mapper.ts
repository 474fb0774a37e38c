import type { Runtime } from '../shared/runtime.ts';
import type { Handler } from './handler.ts';
import { type Log, silentLog } from './log.ts';
import { createWorker, type TaskDone } from './worker.ts';

/** Runs one task that reads splits of an input. */
export function createMapper(runtime: Runtime, log: Log = silentLog): Handler<TaskDone> {
  return createWorker('mapper', runtime, log);
}
