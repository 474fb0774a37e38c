import type middy from '@middy/core';
import type { Fields, Log } from '../log.ts';

const WARNING_MS = 2000;

/**
 * Logs which work is about to be cut off, since Lambda's own timeout message does not say. It does not answer early:
 * the unfinished query would stay in the warm process and take memory from the next task, whereas a timeout ends it.
 */
export function deadline<Event>(log: Log, describe: (event: Event) => Fields): middy.MiddlewareObj<Event> {
  const timers = new WeakMap<object, NodeJS.Timeout>();
  const clear = (request: object): void => clearTimeout(timers.get(request));
  return {
    before: (request) => {
      const remaining = request.context.getRemainingTimeInMillis?.();
      if (remaining === undefined) return;
      const warn = (): void => log('WARN', 'about to time out', describe(request.event));
      timers.set(request, setTimeout(warn, Math.max(remaining - WARNING_MS, 0)).unref());
    },
    after: clear,
    onError: clear,
  };
}
