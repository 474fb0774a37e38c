import type middy from '@middy/core';
import { z } from 'zod';
import { advanceRun, failRun, startRun } from '../shared/coordinate/coordinator.ts';
import type { Turn } from '../shared/protocol/turn.ts';
import type { Runtime } from '../shared/runtime.ts';
import { createHandler, type Handler } from './handler.ts';
import { type Log, silentLog } from './log.ts';

const caught = z.object({ Error: z.string().optional(), Cause: z.string().optional() });

const schema = z.discriminatedUnion('action', [
  z.object({ action: z.literal('start'), run: z.string(), input: z.unknown() }),
  z.object({ action: z.literal('advance'), run: z.string(), caught: caught.optional(), round: z.string().optional() }),
  z.object({ action: z.literal('fail'), run: z.string(), caught }),
]);

export type CoordinatorEvent = z.output<typeof schema>;

function takeTurn(runtime: Runtime, event: CoordinatorEvent): Promise<Turn> {
  switch (event.action) {
    case 'start':
      return startRun(runtime, event.run, event.input);
    case 'advance':
      return advanceRun(runtime, event.run, event.caught, event.round);
    case 'fail':
      return failRun(runtime, event.run, event.caught);
  }
}

export function createCoordinator(
  runtime: Runtime,
  log: Log = silentLog,
  middleware: readonly middy.MiddlewareObj<CoordinatorEvent, Turn>[] = [],
): Handler<Turn> {
  return createHandler({
    schema,
    log,
    middleware,
    describe: ({ run, action }) => ({ run, action }),
    handle: (event) => takeTurn(runtime, event),
  });
}
