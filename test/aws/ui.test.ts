import { expect, onTestFinished, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { startPintail } from '../support/run.ts';
import { eventually, stack, upload } from './support/stack.ts';

const cwd = tempFolder({
  'more.csv': 'city,amount\nOslo,300\n',
  'job.ts': `import { defineJob } from 'pintail';
    export default defineJob({ name: 'charted', inputs: ['sales'],
      tables: { totals: 'SELECT city, sum(amount) AS total FROM sales GROUP BY city ORDER BY city' },
      charts: [{ kind: 'bar', title: 'Totals', table: 'totals', category: 'city' }] });`,
});

test('the pages start a job on the stack, and show its tables and charts', async () => {
  const sales = await upload('ui-sales', { 'a.csv': 'city,amount\nOslo,1\nLima,20\n' });
  const server = startPintail(['ui', 'job.ts', '--port', '0', '--stage', stack.stage], { cwd });
  onTestFinished(() => void server.child.kill('SIGINT'));
  await eventually(() => expect(server.output.stdout, server.output.stderr).toMatch(/^http.*\n/));
  const ask = (path, init) => fetch(`${server.output.stdout.trim()}/api/${path}`, init);
  const json = async (path, init) => (await ask(path, init)).json();

  const body = JSON.stringify({ job: 'file:1', inputs: { sales: [sales, 'more.csv'] } });
  const { id, error } = await json('runs', { method: 'POST', headers: { 'content-type': 'application/json' }, body });
  expect(error).toBeUndefined();
  await eventually(async () => expect((await json(`runs/${id}`)).status).not.toBe('running'));
  expect(await json('runs')).toContainEqual(expect.objectContaining({ id, job: 'charted', status: 'succeeded' }));
  expect((await json(`runs/${id}/tables/totals?sort=total&descending=true`)).rows).toEqual([
    ['Oslo', '301'],
    ['Lima', '20'],
  ]);
  expect((await json(`runs/${id}/charts/0`)).fields.measures[0].values).toEqual([20, 301]);
  expect(await (await ask(`runs/${id}/report`)).text()).toContain('"values":[20,301]');
});
