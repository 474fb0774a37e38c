import type middy from '@middy/core';
import { MB } from '../../shared/bytes.ts';
import { messageOf, PintailError } from '../../shared/errors.ts';
import type { Fields, Log } from '../log.ts';

/** Logs the start and the end of each call. A start with no end is a call that was killed. */
export function logging<Event>(log: Log, describe: (event: Event) => Fields): middy.MiddlewareObj<Event> {
  const calls = new WeakMap<object, { readonly fields: Fields; readonly startedAt: number }>();
  const summary = (request: object): Fields => {
    const call = calls.get(request);
    const memoryMb = Math.round(process.memoryUsage.rss() / MB);
    return { ...call?.fields, ms: call && Date.now() - call.startedAt, memoryMb };
  };
  return {
    before: (request) => {
      const fields = { requestId: request.context.awsRequestId, ...describe(request.event) };
      calls.set(request, { fields, startedAt: Date.now() });
      log('INFO', 'started', fields);
    },
    after: (request) => {
      const { next, error } = request.response ?? {};
      log(error ? 'ERROR' : 'INFO', 'finished', { ...summary(request), next, error });
    },
    onError: (request) => {
      const { error } = request;
      const stack = error instanceof PintailError ? undefined : error?.stack;
      log('ERROR', 'failed', { ...summary(request), error: { name: error?.name, message: messageOf(error), stack } });
    },
  };
}
