import type middy from '@middy/core';
import { checkOut } from '../../shared/aws/execution-input.ts';
import { refuseRun } from '../../shared/coordinate/coordinator.ts';
import { loadRun } from '../../shared/coordinate/run.ts';
import { runIdSchema } from '../../shared/job/request.ts';
import type { Turn } from '../../shared/protocol/turn.ts';
import type { Runtime } from '../../shared/runtime.ts';
import type { CoordinatorEvent } from '../coordinator.ts';
import { reportFailedRequest } from '../triggers/requests.ts';

/** For a deployed coordinator: refuses an `out` that a run may not use, and tells a request file's author of a failure. */
export function requestChecks(runtime: Runtime): middy.MiddlewareObj<CoordinatorEvent, Turn> {
  return {
    before: async ({ event }) => {
      if (event.action !== 'start') return;
      // A refused run has a record, so it could be resumed.
      const resumed = runIdSchema.safeParse((event.input as { resume?: unknown } | null)?.resume).data;
      const input = resumed ? (await loadRun(runtime, resumed)).input : event.input;
      // The engine finds, and records, every other fault of a request.
      const out = (input as { out?: unknown } | null)?.out;
      try {
        if (typeof out === 'string') checkOut(runtime.home, out);
      } catch (error) {
        if (!resumed) await refuseRun(runtime, event.run, input, error as Error);
        throw error;
      }
    },
    after: async ({ response }) => {
      if (response?.next === 'fail') await reportFailedRequest(runtime, response.run, response.error);
    },
  };
}
