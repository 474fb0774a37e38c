import type middy from '@middy/core';
import { z } from 'zod';
import { UsageError } from '../../shared/errors.ts';

/** Replaces the event with its parsed form. */
export function parsing<Event>(schema: z.ZodType<Event>): middy.MiddlewareObj<Event> {
  return {
    before: (request) => {
      const parsed = schema.safeParse(request.event);
      if (!parsed.success) throw new UsageError(`The function's event is not valid:\n${z.prettifyError(parsed.error)}`);
      request.event = parsed.data;
    },
  };
}
