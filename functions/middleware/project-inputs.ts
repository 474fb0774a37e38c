import type middy from '@middy/core';
import { z } from 'zod';
import type { Config } from '../../shared/job/config.ts';
import type { Turn } from '../../shared/protocol/turn.ts';
import type { CoordinatorEvent } from '../coordinator.ts';

/** The engine checks the rest of a request, and records what is wrong with it. */
const schema = z.looseObject({ job: z.string(), inputs: z.record(z.string(), z.unknown()).optional() });

/** For a deployed coordinator: a request for one of the project's jobs may leave out the project's inputs. */
export function projectInputs({ jobs, inputs }: Config): middy.MiddlewareObj<CoordinatorEvent, Turn> {
  return {
    before: ({ event }) => {
      if (event.action !== 'start') return;
      const request = schema.safeParse(event.input).data;
      const job = jobs.find(({ name }) => name === request?.job);
      const defaults = Object.entries(inputs).filter(([name]) => job && Object.hasOwn(job.inputs, name));
      if (defaults.length > 0)
        event.input = { ...request, inputs: { ...Object.fromEntries(defaults), ...request?.inputs } };
    },
  };
}
