import { z } from 'zod';
import { untilCommitted, watchBatch } from '../shared/execute/backup.ts';
import { runTask } from '../shared/execute/run-task.ts';
import { OPERATORS } from '../shared/operators/index.ts';
import type { TaskRef } from '../shared/protocol/turn.ts';
import type { Runtime } from '../shared/runtime.ts';
import { createHandler, type Handler } from './handler.ts';
import type { Log } from './log.ts';

/** The rest is for stopping the query and saying why, so that the task is divided without timing out twice first. */
const SHARE_OF_TIME = 0.95;

const watcher = z.object({ watch: z.array(z.string()), ms: z.int().positive() });

export interface TaskDone {
  readonly task: string;
}

/** Mappers and reducers run the same code. They are two functions so that each has its own role and logs. */
export function createWorker(role: TaskRef['role'], runtime: Runtime, log: Log): Handler<TaskDone> {
  return createHandler({
    schema: z.object({ run: z.string(), task: z.union([z.string(), watcher]), role: z.literal(role) }),
    log,
    describe: ({ run, task }) =>
      typeof task === 'string' ? { run, stage: task.split('/')[0], task } : { run, task: 'watcher' },
    handle: async ({ run, task }, context) => {
      const ms = Math.max(Math.floor((context?.getRemainingTimeInMillis?.() ?? Infinity) * SHARE_OF_TIME), 0);
      const attempt = (own: Runtime, name: string, deadline?: AbortSignal): Promise<void> =>
        runTask({ ...own, operators: OPERATORS }, run, name, deadline);
      if (typeof task !== 'string') {
        await watchBatch(runtime, run, { ...task, ms: Math.min(task.ms, ms) }, attempt);
        return { task: 'watcher' };
      }
      const deadline = ms === Infinity ? undefined : AbortSignal.timeout(ms);
      await untilCommitted(runtime, run, task, (own) => attempt(own, task, deadline));
      return { task };
    },
  });
}
