/** The benchmark's data, and a few of its queries. tpch.long.test.ts runs them all. */
import { beforeAll, expect, test } from 'vitest';
import { BROADCAST } from '../support/oracle.ts';
import { expectDistributedAndRight, QUERIES, tpchTables } from './tpch-data.ts';

let oracle;
beforeAll(async () => {
  oracle = await tpchTables();
});

test.each(QUERIES.filter((_, index) => index % 4 === 0))('$name is distributed and right', ({ sql }) =>
  expectDistributedAndRight(oracle, sql, BROADCAST),
);

test.each([
  ['an order with no customer', 'orders ANTI JOIN customer ON o_custkey = c_custkey'],
  ['an order of every third customer', 'orders WHERE o_custkey % 3 = 0'],
  ['a line item with no order', 'lineitem ANTI JOIN orders ON l_orderkey = o_orderkey'],
  ['a line item with no offer', 'lineitem ANTI JOIN partsupp ON l_partkey = ps_partkey AND l_suppkey = ps_suppkey'],
  ['a part without four suppliers', 'partsupp GROUP BY ps_partkey HAVING count(DISTINCT ps_suppkey) <> 4'],
  ['an order date past the last', `orders WHERE o_orderdate > DATE '1998-12-31' - 151`],
])('as specified, the data never has %s', async (_, rows) => {
  expect((await oracle.connection.runAndReadAll(`SELECT 1 FROM ${rows}`)).getRowsJson()).toEqual([]);
});
