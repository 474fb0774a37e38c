/** Past one page of keys, a table's folder is not listed in full, and its files are known only from its log. */
import { expect, test } from 'vitest';
import { createStore } from '../../shared/stores/create-store.ts';
import { field as deltaField, deltaTable, metaData, padded, protocol } from './delta-table.ts';
import { field, icebergTable, positions, withIds } from './iceberg-table.ts';
import { useLake } from './lake.ts';
import { put, rowsOf } from './support.ts';

const lake = useLake();
const ROWS = withIds('SELECT unnest([1, 2]) AS n', '{n: 1}');

function pad(nameOf) {
  for (let index = 0; index < 3000; index++) lake.s3.put(`lake/${nameOf(index)}`, 'removed');
}

test.each([
  ['data before its log', (index) => `A=${index % 9}/${index}`],
  ['data after its log', (index) => `part-${index}`],
  ['a long log', (index) => `_delta_log/${padded(index)}.json`],
])('a Delta table with %s is found, and read from its last checkpoint', async (name, nameOf) => {
  const { root, log, add } = await deltaTable({ a: ROWS, b: ROWS });
  await log(`${padded(3000)}.checkpoint.parquet`, [protocol(), metaData([deltaField('n', 'integer')]), add('a')]);
  await log(`${padded(3001)}.json`, [add('b')]);
  put(root, '_delta_log/_last_checkpoint', '{"version":3000}');
  pad((index) => `${name}/${nameOf(index)}`);
  expect(await rowsOf(lake.upload(root, name), {}, { store: createStore() })).toEqual([...'1212']);
  expect(lake.lists().length).toBeLessThanOrEqual(4);
});

test('an Iceberg table is found without listing all of its data', async () => {
  const files = { 'data/a': ROWS, 'data/deletes': positions(['data/a', 0]) };
  const { root, commit } = await icebergTable(files, [field(1, 'n', 'int')]);
  commit(['data/a', { name: 'data/deletes', content: 1 }]);
  pad((index) => `iceberg/data/${index}`);
  expect(await rowsOf(lake.upload(root, 'iceberg'), {}, { store: createStore() })).toEqual(['2']);
  expect(lake.lists()).toEqual(['iceberg/', 'iceberg/', 'iceberg/metadata/', 'iceberg/metadata/']);
});
