import middy from '@middy/core';
import type { Context } from 'aws-lambda';
import type { z } from 'zod';
import type { LambdaRuntime } from './lambda/runtime.ts';
import { type Fields, jsonLog, type Log } from './log.ts';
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

/** What Lambda calls. Nothing of AWS is loaded until it does, so the local runner can import the same file. */
export function deployed<Result>(create: (runtime: LambdaRuntime, log: Log) => Handler<Result>): Handler<Result> {
  let warm: { readonly runtime: LambdaRuntime; readonly handler: Handler<Result> } | undefined;
  return async (event, context) => {
    const { createLambdaRuntime, clearTempFolder } = await import('./lambda/runtime.ts');
    if (!warm) {
      const runtime = createLambdaRuntime();
      warm = { runtime, handler: create(runtime, jsonLog) };
    }
    await clearTempFolder(warm.runtime);
    return warm.handler(event, context);
  };
}
