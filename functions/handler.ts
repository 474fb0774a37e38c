import middy from '@middy/core';
import type { Context } from 'aws-lambda';
import type { z } from 'zod';
import type { Fields, Log } from './log.ts';
import { deadline } from './middleware/deadline.ts';
import { logging } from './middleware/logging.ts';
import { parsing } from './middleware/parsing.ts';

/** The local runner gives no context. */
export type Handler<Result> = (event: unknown, context?: Context) => Promise<Result>;

interface HandlerDefinition<Event, Result> {
  readonly schema: z.ZodType<Event>;
  readonly log: Log;
  /** Runs inside the parsing and the logging. */
  readonly middleware?: readonly middy.MiddlewareObj<Event, Result>[];
  /** The fields that each log line of a call carries. */
  describe(event: Event): Fields;
  handle(event: Event, context?: Partial<Context>): Promise<Result>;
}

export function createHandler<Event, Result>(definition: HandlerDefinition<Event, Result>): Handler<Result> {
  const { schema, log, middleware = [], describe, handle } = definition;
  return middy<Event, Result>({ timeoutEarlyInMillis: 0 })
    .use([parsing(schema), logging(log, describe), deadline(log, describe), ...middleware])
    .handler((event: Event, context: Context) => handle(event, context)) as Handler<Result>;
}
