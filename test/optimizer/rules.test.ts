/** Each rule of the optimizer: a query, the plan that it must get, and DuckDB's answer. */
import { beforeAll, expect, test } from 'vitest';
import { ADAPTIVE } from '../support/oracle.ts';
import { createShop } from './shop.ts';

let shop;
beforeAll(async () => {
  shop = await createShop();
});

const outdented = (plan) => plan.replace(new RegExp(`\\n {${/\n( *)/.exec(plan)[1].length}}`, 'g'), '\n');

test.each([
  [
    'filters and projections are pushed to the scans',
    'SELECT c_age FROM (FROM customers JOIN orders ON c_id = o_customer) WHERE o_total > 95',
    `
    Join inner on c_id = o_customer
      Scan customers [c_id, c_age]
      Filter o_total > 95
        Scan orders [o_customer, o_total]`,
  ],
  [
    'a filter goes through UNION ALL',
    'FROM (SELECT c_id AS k FROM customers UNION ALL SELECT o_id FROM orders) WHERE k < 5',
    `
    Union all
      Project k = c_id
        Filter c_id < 5
          Scan customers [c_id]
      Project k = o_id
        Filter o_id < 5
          Scan orders [o_id]`,
  ],
  [
    'a CTE that is used once is seen into',
    'WITH c AS (SELECT o_customer, max(o_total) AS top FROM orders GROUP BY ALL) FROM c WHERE o_customer = 1',
    `
    Aggregate top = max(o_total) by o_customer
      Filter o_customer = 1
        Scan orders [o_customer, o_total]`,
  ],
  [
    'a filter crosses an equality',
    'SELECT o_total, l_price FROM lines LEFT JOIN orders ON o_id = l_order WHERE l_order = 7',
    `
    Join left on o_id = l_order
      Filter l_order = 7
        Scan lines [l_order, l_price]
      Filter o_id = 7
        Scan orders [o_id, o_total]`,
  ],
  [
    'but not to a side whose unmatched rows are kept',
    'SELECT c_age, o_id FROM orders LEFT JOIN customers ON c_id = o_customer AND c_id < 7',
    `
    Join left on c_id = o_customer
      Scan orders [o_id, o_customer]
      Filter c_id < 7
        Scan customers [c_id, c_age]`,
  ],
  [
    'an OR gives each table a filter',
    `SELECT o_id FROM orders JOIN customers ON c_id = o_customer
    WHERE (c_age = 1 AND o_total = 89) OR (c_age = 3 AND o_total = 67)`,
    `
    Join inner on o_customer = c_id, ((c_age = 1) AND (o_total = 89)) OR ((c_age = 3) AND (o_total = 67))
      Filter (o_total = 89) OR (o_total = 67)
        Scan orders [o_id, o_customer, o_total]
      Filter (c_age = 1) OR (c_age = 3)
        Scan customers [c_id, c_age]`,
  ],
  [
    'an outer join whose padding cannot pass becomes an inner one',
    'SELECT o_id FROM orders LEFT JOIN customers ON c_id = o_customer WHERE c_age > 40',
    `
    Join inner on o_customer = c_id
      Scan orders [o_id, o_customer]
      Filter c_age > 40
        Scan customers [c_id, c_age]`,
  ],
  [
    'but not one whose padding can',
    'SELECT o_id FROM orders LEFT JOIN customers ON c_id = o_customer WHERE coalesce(c_age, 50) > 40',
    `
    Filter COALESCE(c_age, 50) > 40
      Join left on c_id = o_customer
        Scan orders [o_id, o_customer]
        Scan customers [c_id, c_age]`,
  ],
  [
    'a semi join goes below the joins that it thins',
    `SELECT sum(l_price) FROM lines JOIN orders ON o_id = l_order
    WHERE o_customer IN (SELECT c_id FROM customers WHERE c_age = 1)`,
    `
    Aggregate sum = sum(l_price)
      Join inner on l_order = o_id
        Scan lines [l_order, l_price]
        Join semi on o_customer = c_id
          Scan orders [o_id, o_customer]
          Filter c_age = 1
            Scan customers [c_id, c_age]`,
  ],
])('%s', async (_, sql, plan) => {
  expect(outdented(await shop.planOf(sql))).toBe(outdented(plan));
  await shop.expectSame(sql, ADAPTIVE);
});

test.each(['customers, suppliers, orders, lines', 'lines, customers, orders, suppliers'])(
  'FROM %s does not begin by pairing customers with suppliers',
  async (tables) => {
    const sql = `SELECT count(*) FROM ${tables}
      WHERE c_nation = s_nation AND c_id = o_customer AND o_id = l_order AND l_supplier = s_id`;
    const plan = await shop.planOf(sql);
    expect(plan).toMatch(/on o_customer = c_id\n +Scan orders .*\n +Scan customers/);
    expect(plan).not.toMatch(/on (c_nation = s_nation|s_nation = c_nation)\n/);
    await shop.expectSame(sql, ADAPTIVE);
  },
);

test('grouping sets are computed from the finest groups', async () => {
  const over = (where) => `
    SELECT l_supplier, l_price % 2 AS odd, count(*), avg(l_order + 1) FILTER (l_price > 2), min(l_order), grouping(odd)
    FROM lines WHERE ${where} GROUP BY GROUPING SETS ((l_supplier), (odd), ())`;
  const record = await shop.expectSame(over('true'), ADAPTIVE);
  expect(Math.max(...record.stages.map(({ rows }) => rows))).toBeLessThanOrEqual(4 * 200 * 2);
  await shop.expectSame(over('l_order % 2 = 5'), ADAPTIVE);
});

test('a side with many rows for each key is aggregated below the join', async () => {
  const sql = `SELECT s_nation, avg(l_price), count(l_price), max(l_order)
    FROM suppliers LEFT JOIN lines ON s_id + 10 = l_supplier GROUP BY ALL`;
  expect(await shop.planOf(sql)).toMatch(/Join left .*\n.*\n +Aggregate .* by l_supplier\n +Scan lines/);
  await shop.expectSame(sql, ADAPTIVE);
  // A padded row counts, and no partial count would stand for it.
  const counted = sql.replace('count(l_price)', 'count(*)');
  expect(await shop.planOf(counted)).not.toContain('by l_supplier');
  await shop.expectSame(counted, ADAPTIVE);
});
