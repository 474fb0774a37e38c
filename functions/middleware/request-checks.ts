import type middy from '@middy/core';
import { checkExecutionInput } from '../../shared/aws/execution-input.ts';
import type { Turn } from '../../shared/coordinate/turn.ts';
import type { Runtime } from '../../shared/runtime.ts';
import type { CoordinatorEvent } from '../coordinator.ts';
import { reportFailedRequest } from '../triggers/requests.ts';

/** For a deployed coordinator: refuses places that a run may not use, and tells a request file's author of a failure. */
export function requestChecks(runtime: Runtime): middy.MiddlewareObj<CoordinatorEvent, Turn> {
  return {
    before: ({ event }) => {
      if (event.action === 'start') checkExecutionInput(runtime.home, event.input);
    },
    after: async ({ response }) => {
      if (response?.next === 'fail') await reportFailedRequest(runtime, response.run, response.error);
    },
  };
}
