import type middy from '@middy/core';
import { checkOut } from '../../shared/aws/execution-input.ts';
import type { Turn } from '../../shared/coordinate/turn.ts';
import type { Runtime } from '../../shared/runtime.ts';
import type { CoordinatorEvent } from '../coordinator.ts';
import { reportFailedRequest } from '../triggers/requests.ts';

/** For a deployed coordinator: refuses an `out` that a run may not use, and tells a request file's author of a failure. */
export function requestChecks(runtime: Runtime): middy.MiddlewareObj<CoordinatorEvent, Turn> {
  return {
    before: ({ event }) => {
      // The engine finds, and records, every other fault of a request.
      const out = event.action === 'start' && (event.input as { out?: unknown } | null)?.out;
      if (typeof out === 'string') checkOut(runtime.home, out);
    },
    after: async ({ response }) => {
      if (response?.next === 'fail') await reportFailedRequest(runtime, response.run, response.error);
    },
  };
}
