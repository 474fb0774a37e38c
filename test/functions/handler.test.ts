import { afterEach, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { createHandler } from '../../functions/handler.ts';

afterEach(() => vi.useRealTimers());

function logged(handle) {
  const lines = [];
  const log = (level, message, fields) => lines.push({ level, message, ...fields });
  return {
    lines,
    handler: createHandler({ schema: z.object({ task: z.string() }), log, describe: (event) => event, handle }),
  };
}

test('a malformed event is a lasting error, and reaches no logic', async () => {
  const handle = vi.fn();
  await expect(logged(handle).handler({ task: 1 })).rejects.toMatchObject({ name: 'UsageError' });
  expect(handle).not.toHaveBeenCalled();
});

test('a failure is logged with its task, and thrown as it was', async () => {
  const error = new RangeError('broken');
  const { lines, handler } = logged(() => Promise.reject(error));
  await expect(handler({ task: 's1/0' })).rejects.toBe(error);
  expect(lines.at(-1)).toMatchObject({
    level: 'ERROR',
    task: 's1/0',
    error: { name: 'RangeError', message: 'broken' },
  });
});

test('only the task that is about to time out is warned of', async () => {
  vi.useFakeTimers();
  const { lines, handler } = logged(({ task }) => (task === 'slow' ? new Promise(() => {}) : Promise.resolve({})));
  const context = { getRemainingTimeInMillis: () => 60_000 };
  await handler({ task: 'quick' }, context);
  handler({ task: 'slow' }, context);
  await vi.advanceTimersByTimeAsync(59_999);
  expect(lines.filter(({ level }) => level === 'WARN')).toEqual([
    { level: 'WARN', message: 'about to time out', task: 'slow' },
  ]);
});
