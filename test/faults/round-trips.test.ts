import { join } from 'node:path';
import { setImmediate as nextTick } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { FolderStore } from '../../shared/stores/folder-store.ts';
import { tempFolder } from '../support/folders.ts';
import { wrapStore } from './support/chaos.ts';
import { csv, range, runInStack } from './support/runtime.ts';

const data = tempFolder({
  'orders.csv': csv(
    'shop,product,amount',
    range(100).map((id) => [id % 2, id % 5, id]),
  ),
  'shops.csv': csv('shop,city', ['0,Lima', '1,Oslo']),
  'products.csv': csv(
    'product,kind',
    range(5).map((id) => [id, 'toy']),
  ),
});
const inputsOf = (...names) => Object.fromEntries(names.map((name) => [name, join(data, `${name}.csv`)]));

/** The longest chain of requests of which each began after the one before had been answered. No clock is involved. */
async function serialRequests(request) {
  let [longest, atEnd] = [0, 0];
  const store = wrapStore(new FolderStore(), async (_, call) => {
    const place = longest + 1;
    await nextTick();
    return call().finally(() => {
      longest = Math.max(longest, place);
    });
  });
  const { rows } = await runInStack({ store }, request, (functions) => ({
    ...functions,
    Coordinator: (event) =>
      functions.Coordinator(event).finally(() => {
        atEnd = longest;
      }),
  }));
  return { rows, serial: atEnd };
}

test.each([
  ['one task', 28, 'SELECT sum(amount)::INT AS n FROM orders', inputsOf('orders')],
  [
    'a join with two lookups',
    48,
    'SELECT sum(amount)::INT AS n FROM orders JOIN shops USING (shop) JOIN products USING (product)',
    inputsOf('orders', 'shops', 'products'),
  ],
])('%s waits for at most %i requests, even when it replaces an output', async (_, most, sql, inputs) => {
  const request = { sql, inputs, out: tempFolder() };
  await serialRequests(request);
  const { rows, serial } = await serialRequests(request);
  expect(rows).toEqual([{ n: 4950 }]);
  expect(serial).toBeGreaterThan(10);
  expect(serial).toBeLessThanOrEqual(most);
});
