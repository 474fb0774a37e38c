import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { pintail } from '../support/run.ts';
import { stack, upload } from './support/stack.ts';

// The first call to meet row 0 blocks its whole process, until the test takes the mark away.
const job = (mark) => `import { existsSync, writeFileSync } from 'node:fs';
import { defineFunction, defineJob } from 'pintail';

const mark = ${JSON.stringify(mark)};
const slow = defineFunction({ args: ['BIGINT'], returns: 'INTEGER', run(id) {
  if (Number(id) === 0 && !existsSync(mark)) {
    writeFileSync(mark, '');
    while (existsSync(mark)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
  }
  return Number(id);
} });
export default defineJob({ name: 'slow', inputs: ['t'], functions: { slow }, tables: { total: 'SELECT sum(slow(id)) AS n FROM t' } });`;

// Only a simulator's functions share a disk with the test.
test.runIf(process.env.AWS_ENDPOINT_URL)(
  'a run ends while one of its tasks still hangs',
  async ({ onTestFinished }) => {
    const mark = join(tempFolder(), 'mark');
    onTestFinished(() => rmSync(mark, { force: true }));
    const files = [0, 1, 2, 3].map((id) => [`${id}.csv`, `id\n${id}\n`]);
    const t = await upload('data/stragglers', Object.fromEntries(files));
    const flags = ['--input', `t=${t}`, '--split-size', '6', '--concurrency', '2', '--stage', stack.stage];
    const { stdout } = await pintail(['run', 'job.ts', ...flags, '--print', 'total', '--format', 'csv'], {
      cwd: tempFolder({ 'job.ts': job(mark) }),
    });
    expect([stdout, existsSync(mark)]).toEqual(['n\n6\n', true]);
  },
);
