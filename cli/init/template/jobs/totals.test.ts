import { run } from 'pintail/client';
import { expect, test } from 'vitest';
import totals from './totals.ts';

test('adds up the orders of each customer', { timeout: 30_000 }, async () => {
  const result = await run(totals, { inputs: { orders: 'sample/orders.csv' }, params: { atLeast: 50 } });

  expect(await result.toArray('totals')).toEqual([
    { customer: 'Ana', orders: 3, total: 135.5 },
    { customer: 'Bo', orders: 2, total: 62.25 },
  ]);
});
