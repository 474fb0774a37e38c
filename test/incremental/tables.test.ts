import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { run } from '../support/run.ts';
import { deltaTable, field, metaData, protocol, remove } from '../tables/delta-table.ts';
import { field as icebergField, icebergTable, positions, withIds } from '../tables/iceberg-table.ts';
import { reuseOf } from './support.ts';

/** Each call gives the rows, and `[reused, tasks]` of the mappers, of which each file has one. */
function querier(t, sql) {
  const home = tempFolder();
  return async (options) => {
    const { record, rows } = await run({ sql, inputs: { t }, options, incremental: true, splitSize: 1000 }, { home });
    return [(await rows()).map((row) => Object.values(row).join('=')).join(' '), reuseOf(record)[0]];
  };
}

test("a Delta table's unchanged files are reused, but not when its log gives them another meaning", async () => {
  const table = await deltaTable(Object.fromEntries([1, 2, 3].map((n) => [n, `SELECT ${n} AS a, ${10 * n} AS b`])));
  const query = querier(table.root, 'SELECT shop, sum(amount)::INT FROM t GROUP BY shop ORDER BY shop');
  const commit = (...actions) => table.commit(...actions).then(() => query());
  const add = (path, shop, more) => table.add(path, { partitionValues: { shop }, ...more });
  const amountIn = (stored) =>
    metaData(
      [field('amount', 'integer', { 'delta.columnMapping.physicalName': stored }), field('shop', 'string')],
      ['shop'],
      { 'delta.columnMapping.mode': 'name' },
    );

  expect(await commit(protocol('columnMapping'), amountIn('a'), add('1', 'x'), add('2', 'y'))).toEqual([
    'x=1 y=2',
    [0, 2],
  ]);
  expect(await commit(add('3', 'y'))).toEqual(['x=1 y=5', [2, 3]]);
  expect(await commit(remove('1'), add('2', 'z'))).toEqual(['y=3 z=2', [1, 2]]);
  expect(await commit(amountIn('b'))).toEqual(['y=30 z=20', [0, 2]]);
  expect(await commit(add('3', 'y', { deletionVector: table.vector('v', [0]) }))).toEqual(['z=20', [1, 2]]);
  table.vector('v', [1]);
  expect(await query()).toEqual(['y=30 z=20', [1, 2]]);
  expect(await query({ t: { version: 1 } })).toEqual(['x=1 y=5', [3, 3]]);
});

test("an Iceberg table's deletes cost the files that they may touch", async () => {
  const numbers = (...values) => withIds(`SELECT unnest([${values}]) AS n`, '{n: 1}');
  const files = { a: numbers(1, 2), b: numbers(10, 20), c: numbers(2), rows: positions(['b', 0]), twos: numbers(2) };
  const table = await icebergTable(files, [icebergField(1, 'n', 'int')]);
  const query = querier(table.root, 'SELECT sum(n)::INT FROM t');
  const commit = (...files) => query(table.commit(files));

  expect(await commit('a', 'b')).toEqual(['33', [0, 2]]);
  const referenced_data_file = `${table.metadata.location}/b`;
  expect(await commit({ name: 'rows', content: 1, referenced_data_file })).toEqual(['23', [1, 2]]);
  expect(await commit({ name: 'twos', content: 2, equality_ids: [1] })).toEqual(['21', [0, 2]]);
  expect(await commit('c')).toEqual(['23', [2, 3]]);
});
