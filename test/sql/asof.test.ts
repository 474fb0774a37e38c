/** ASOF joins on which DuckDB itself goes wrong, so that the expected rows are worked out from the definition. */
import { expect, test } from 'vitest';
import { createOracle, SHUFFLED, UNSPLIT } from '../support/oracle.ts';
import { runSql } from '../support/run.ts';

async function join(type, asks, bids, tuning) {
  const oracle = await createOracle();
  await oracle.addTable('asks', `FROM (VALUES ${asks}) AS asks(k, time)`, 1);
  await oracle.addTable('bids', `FROM (VALUES ${bids}) AS bids(k, time)`, 1);
  const sql = `SELECT asks.time AS ask, bids.time AS bid
    FROM asks ASOF ${type} JOIN bids ON asks.k = bids.k AND asks.time <= bids.time ORDER BY ALL`;
  const { rows } = await runSql(sql, { inputs: oracle.inputs, ...tuning });
  return (await rows()).map(({ ask, bid }) => `${ask} ${bid}`);
}

test.each([SHUFFLED, UNSPLIT])('a NULL time matches nothing, with %j', async (tuning) => {
  expect(await join('INNER', '(1, NULL), (1, 3)', '(1, NULL), (1, 5)', tuning)).toEqual(['3 5']);
});

test.each([SHUFFLED, UNSPLIT])('a full join ends though a key is only on the right, with %j', async (tuning) => {
  const rows = await join('FULL', '(3, 1), (2, 2), (2, 9)', '(0, 0), (2, 3), (3, 4), (3, 5)', tuning);
  expect(rows).toEqual(['1 4', '2 3', '9 null', 'null 0', 'null 5']);
});

test.each([SHUFFLED, UNSPLIT])('a right join ends though the left has no rows, with %j', async (tuning) => {
  const oracle = await createOracle();
  await oracle.addTable('times', 'FROM range(3) AS times(time)');
  const sql = `SELECT ask.time AS ask, bid.time AS bid
    FROM (FROM times WHERE time < 0) AS ask ASOF RIGHT JOIN times AS bid ON ask.time < bid.time ORDER BY ALL`;
  const { rows } = await runSql(sql, { inputs: oracle.inputs, ...tuning });
  expect(await rows()).toEqual([0, 1, 2].map((bid) => ({ ask: null, bid })));
});
