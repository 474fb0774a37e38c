import { z } from 'zod';
import { runTask } from '../shared/execute/run-task.ts';
import type { TaskRef } from '../shared/protocol/turn.ts';
import type { Runtime } from '../shared/runtime.ts';
import { createHandler, type Handler } from './handler.ts';
import type { Log } from './log.ts';

/** The rest is for stopping the query and saying why, so that the task is divided without timing out twice first. */
const SHARE_OF_TIME = 0.95;

export interface TaskDone {
  readonly task: string;
}

/** Mappers and reducers run the same code. They are two functions so that each has its own role and logs. */
export function createWorker(role: TaskRef['role'], runtime: Runtime, log: Log): Handler<TaskDone> {
  return createHandler({
    schema: z.object({ run: z.string(), task: z.string(), role: z.literal(role) }),
    log,
    describe: ({ run, task }) => ({ run, stage: task.split('/')[0], task }),
    handle: async ({ run, task }, context) => {
      const left = context?.getRemainingTimeInMillis?.();
      const deadline =
        left === undefined ? undefined : AbortSignal.timeout(Math.max(Math.floor(left * SHARE_OF_TIME), 0));
      await runTask(runtime, run, task, deadline);
      return { task };
    },
  });
}
