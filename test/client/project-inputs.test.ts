import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { completeRequest } from '../../client/request.ts';
import { tempFolder } from '../support/folders.ts';

const folder = tempFolder({
  'pintail.config.ts': `
    import { defineConfig, defineJob } from 'pintail';
    const totals = defineJob({ name: 'totals', inputs: ['orders', 'rates'], tables: { all: 'FROM orders, rates' } });
    export default defineConfig({ jobs: [totals], inputs: { orders: 'data/orders', rates: 's3://shop/rates/' } });`,
});
vi.spyOn(process, 'cwd').mockReturnValue(folder);
const orders = [join(folder, 'data/orders')];

test.each([
  [
    { job: 'totals', inputs: { rates: 'mine.csv' } },
    { orders, rates: [join(folder, 'mine.csv')] },
  ],
  [{ sql: 'FROM ORDERS' }, { orders }],
  [{ sql: 'FROM orders', inputs: { Orders: '/other' } }, { Orders: ['/other'] }],
  [{ sql: 'WITH orders AS (FROM orders), rates AS (SELECT 1) FROM orders, rates' }, { orders }],
  [{ sql: "SELECT 'FROM orders' -- rates" }, {}],
])("a request takes from the project's inputs those that it lacks: %j", async (request, inputs) => {
  expect((await completeRequest(request, '/home')).inputs).toEqual(inputs);
});

test('stack:// is the bucket of the stack that runs the request, and is refused for a local run', async () => {
  const request = { sql: "FROM t, 'stack://input/b/'", inputs: { t: 'stack://input/a.csv' }, out: 'stack://output/c' };
  expect(await completeRequest(request, 's3://shop-dev')).toMatchObject({
    inputs: { t: ['s3://shop-dev/input/a.csv'], 'stack://input/b/': ['s3://shop-dev/input/b/'] },
    out: 's3://shop-dev/output/c',
  });
  await expect(completeRequest(request, '/home')).rejects.toThrow(/stack:..input.a\.csv .* --stage dev/);
});
