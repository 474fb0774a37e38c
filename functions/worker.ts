import { z } from 'zod';
import type { TaskRef } from '../shared/coordinate/turn.ts';
import { runTask } from '../shared/execute/run-task.ts';
import type { Runtime } from '../shared/runtime.ts';
import { createHandler, type Handler } from './handler.ts';
import type { Log } from './log.ts';

export interface TaskDone {
  readonly task: string;
}

/** Mappers and reducers run the same code. They are two functions so that each has its own role and logs. */
export function createWorker(role: TaskRef['role'], runtime: Runtime, log: Log): Handler<TaskDone> {
  return createHandler({
    schema: z.object({ run: z.string(), task: z.string(), role: z.literal(role) }),
    log,
    describe: ({ run, task }) => ({ run, stage: task.split('/')[0], task }),
    handle: async ({ run, task }) => {
      await runTask(runtime, run, task);
      return { task };
    },
  });
}
