import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { pintail, startPintail } from '../support/run.ts';

const ROWS = 20_000;
const folder = tempFolder({
  'rows.csv': `n,padding\n${Array.from({ length: ROWS }, (_, n) => `${n},${'x'.repeat(1000)}\n`).join('')}`,
  'job.ts': `
    import { threadId } from 'node:worker_threads';
    import { defineFunction, defineJob, z } from 'pintail';
    const thread = defineFunction({
      args: ['BIGINT', 'BOOLEAN'],
      returns: 'INTEGER',
      run(n, fail) {
        if (fail && threadId > 0) throw new Error('not on this thread');
        return threadId;
      },
    });
    export default defineJob({
      name: 'threads',
      params: z.object({ fail: z.boolean().default(false) }),
      inputs: ['t'],
      functions: { thread },
      tables: { seen: 'SELECT count(DISTINCT id) AS threads, sum(n) AS total FROM (SELECT n, thread(n, $fail) AS id FROM t)' },
    });`,
});
const flags = ['--input', `t=${join(folder, 'rows.csv')}`, '--concurrency', '2'];
const job = ['run', join(folder, 'job.ts'), ...flags, '--print', 'seen', '--format', 'json'];

test("a large run spreads a job's functions over threads", async () => {
  const { stdout, status } = await pintail(job);
  expect(JSON.parse(stdout)).toEqual([{ threads: 2, total: (ROWS * (ROWS - 1)) / 2 }]);
  expect(status).toBe(0);
});

test('an error on another thread is reported as it is', async () => {
  const { stderr, status } = await pintail([...job, '--param', 'fail=true']);
  expect(stderr).toContain('not on this thread');
  expect(status).toBe(1);
});

test('Ctrl-C stops the tasks on every thread', async () => {
  const endless = 'SELECT sum(hash(n, i)) FROM t, range(n + 100000000000) AS r(i)';
  const home = tempFolder();
  const { child, ended } = startPintail(['sql', endless, ...flags], { home });
  const status = async () => JSON.parse((await pintail(['status', 'last', '--format', 'json'], { home })).stdout);
  await vi.waitFor(async () => expect((await status()).stages[0].status).toBe('running'), { timeout: 60_000 });
  child.kill('SIGINT');
  expect((await ended).stderr).toMatch(/Stopped/);
  expect((await status()).status).toBe('cancelled');
});
