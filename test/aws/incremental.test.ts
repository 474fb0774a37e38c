import { join } from 'node:path';
import { expect, test } from 'vitest';
import { listAll } from '../../shared/stores/objects.ts';
import { dayOf, nameOf, range } from '../incremental/support.ts';
import { tempFolder } from '../support/folders.ts';
import { pintail } from '../support/run.ts';
import { execute, queryTable, readText, stack, store, upload } from './support/stack.ts';

const JOB = `import { defineFunction, defineJob } from 'pintail';
  export default defineJob({
    name: 'doubled',
    inputs: ['sales'],
    functions: { doubled: defineFunction({ args: ['DOUBLE'], returns: 'DOUBLE', run: (x) => 2 * x }) },
    tables: { total: 'SELECT sum(doubled(amount)) AS total FROM sales' },
  });`;

test('a deployed run computes only the new file, and then nothing', async () => {
  const sales = await upload('data/days', Object.fromEntries(range(3).map((n) => [nameOf(n), dayOf(n)])));
  const out = `${stack.home}/output/days`;
  const request = { sql: 'SELECT sum(amount)::INT AS total FROM sales', inputs: { sales }, out, splitSize: 50 };
  const reused = async () => {
    const { name, error } = await execute({ ...request, incremental: true });
    expect(error).toBeNull();
    return JSON.parse(await readText(`runs/${name}/record.json`)).stages.map((stage) => stage.reused);
  };
  expect(await reused()).toEqual([0, 0]);
  await upload('data/days', { [nameOf(3)]: dayOf(3) });
  expect(await reused()).toEqual([3, 0]);
  expect(await queryTable(`${out}/result`)).toEqual([{ total: 192 }]);

  const published = await listAll(store, out);
  expect(await reused()).toEqual([4, 1]);
  expect(await listAll(store, out)).toEqual(published);

  const flags = ['--input', `sales=${sales}`, '--split-size', '50', '--incremental', '--stage', stack.stage];
  expect((await pintail(['explain', request.sql, ...flags])).stdout).toContain('4 mappers, 4 reused');
  const job = ['run', join(tempFolder({ 'job.ts': JOB }), 'job.ts'), ...flags, '--format', 'csv'];
  await pintail(job);
  expect(await pintail(job)).toMatchObject({
    stdout: 'total\n384.0\n',
    stderr: expect.stringContaining('Reused 5 tasks'),
  });

  expect((await pintail(['cache', 'clear', '--stage', stack.stage])).status).toBe(0);
  expect(await listAll(store, `${stack.home}/cache`)).toEqual([]);
});
