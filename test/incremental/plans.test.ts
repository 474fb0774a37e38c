/** The optimizer works from estimates and from the keys of joins. Neither may undo the reuse of an incremental run. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FolderStore } from '../../shared/stores/folder-store.ts';
import { wrapStore } from '../faults/support/chaos.ts';
import { tempFolder } from '../support/folders.ts';
import { dayOf, nameOf, put, range, shop, totalsOf } from './support.ts';

const mappersOf = ({ stages }, input) =>
  stages.filter(({ name }) => name.includes(`scan ${input}`)).map(({ reused, tasks }) => [reused, tasks]);

test('a new file changes no estimate of a join, and the files that were sampled are not read again', async () => {
  const { run, put, sales } = shop(range(5));
  const lookups = tempFolder({
    'a.csv': 'shop,region\ns0,r0\ns1,r0\ns2,r1\n',
    'b.csv': 'region,rate\nr0,1\nr1,1\n',
  });
  const request = {
    sql: `SELECT shop, count(*)::INT AS n, sum(amount * rate)::DOUBLE AS total
      FROM sales JOIN shops USING (shop) JOIN rates USING (region) WHERE amount >= 0 GROUP BY shop ORDER BY shop`,
    inputs: { shops: join(lookups, 'a.csv'), rates: join(lookups, 'b.csv') },
  };
  const read = [];
  const store = wrapStore(new FolderStore(), (method, call, [uri]) => {
    if (method === 'read' && uri.startsWith(sales)) read.push(uri);
    return call();
  });
  const first = await run(request, { store });
  put(nameOf(5), dayOf(5));
  read.length = 0;
  const { record, rows } = await run(request, { store });
  expect(await rows()).toEqual(totalsOf(range(6)));
  expect(mappersOf(record, 'sales')).toEqual([[5, 6]]);
  expect([...new Set(read)]).toEqual([join(sales, nameOf(5))]);
  expect(record.stages[0].estimatedRows).toBe(first.record.stages[0].estimatedRows);
});

test('when both sides of a shuffled join grow, the mappers of both are reused', async () => {
  const { run, put: putSale } = shop(range(4));
  const returns = tempFolder();
  const putReturn = (day) => put(join(returns, nameOf(day)), `amount,reason\n${10 * day},too small\n`);
  range(4).forEach(putReturn);
  const request = {
    sql: 'SELECT count(*)::INT AS n, sum(amount)::INT AS total FROM sales JOIN returns USING (amount)',
    inputs: { returns },
    broadcastLimit: 1,
  };
  await run(request);
  putSale(nameOf(4), dayOf(4));
  putReturn(4);
  const { record, rows } = await run(request);
  expect(await rows()).toEqual([{ n: 5, total: 100 }]);
  expect([mappersOf(record, 'sales'), mappersOf(record, 'returns')]).toEqual([[[4, 5]], [[4, 5]]]);
});
