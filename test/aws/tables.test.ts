import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import * as glue from '@aws-sdk/client-glue';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { pintail } from '../support/run.ts';
import { field as deltaField, deltaTable, metaData, protocol } from '../tables/delta-table.ts';
import { gluePartition, glueTable } from '../tables/glue-tables.ts';
import { field, icebergTable, positions, withIds } from '../tables/iceberg-table.ts';
import { stack, upload } from './support/stack.ts';

const client = new glue.GlueClient();
/** The stack was deployed with a grant for it. */
const DatabaseName = stack.stage;

beforeAll(() => client.send(new glue.CreateDatabaseCommand({ DatabaseInput: { Name: DatabaseName } })));
afterAll(() => client.send(new glue.DeleteDatabaseCommand({ Name: DatabaseName })));

function uploadFolder(prefix, folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  return upload(prefix, Object.fromEntries(names.map((name) => [name, { file: join(folder, name) }])));
}

async function createTable(Name, table, PartitionInputList = []) {
  await client.send(new glue.CreateTableCommand({ DatabaseName, TableInput: { Name, ...table } }));
  if (PartitionInputList.length > 0)
    await client.send(new glue.BatchCreatePartitionCommand({ DatabaseName, TableName: Name, PartitionInputList }));
  return `glue://${DatabaseName}/${Name}`;
}

test('a deployed query joins a Glue table, an Iceberg table in Glue, and a Delta table that is here', async () => {
  const [near, far] = await Promise.all([
    upload('data/orders/day=2024-01-01', { '000000_0': '1|10\n2|20\n' }),
    upload('data/moved', { '000000_0': '1|5\n3|\\N\n4|1\n' }),
  ]);
  const settings = { settings: { 'field.delim': '|' }, keys: { day: 'date' } };
  const table = glueTable(`${stack.home}/data/orders`, 'text', { id: 'int', amount: 'decimal(9,2)' }, settings);
  const orders = await createTable('orders', table, [
    gluePartition(near, '2024-01-01'),
    gluePartition(far, '2024-01-02'),
  ]);

  const ids = withIds('SELECT unnest([1, 2, 3, 4]) AS id', '{id: 1}');
  const iceberg = await icebergTable({ ids, deletes: positions(['ids', 1]) }, [field(1, 'id', 'int')]);
  iceberg.commit(['ids', { name: 'deletes', content: 1 }]);
  const metadata_location = `${await uploadFolder('data/iceberg', iceberg.root)}/metadata/v1.metadata.json`;
  const active = await createTable('active', { Parameters: { table_type: 'ICEBERG', metadata_location } });

  const delta = await deltaTable({ ids, stray: ids });
  const deletionVector = { ...delta.vector('v', [3]), pathOrInlineDv: 'v' };
  await delta.commit(protocol(), metaData([deltaField('id', 'integer')]), delta.add('ids', { deletionVector }));

  const sql =
    'SELECT day, count(*) AS n, sum(amount) AS total FROM orders JOIN active USING (id) JOIN paid USING (id) GROUP BY day ORDER BY day';
  const inputs = Object.entries({ orders, active, paid: delta.root }).flatMap((input) => ['-i', input.join('=')]);
  expect(await pintail(['sql', sql, ...inputs, '--stage', stack.stage, '--format', 'csv', '--quiet'])).toMatchObject({
    stdout: 'day,n,total\n2024-01-01,1,10.00\n2024-01-02,2,5.00\n',
    status: 0,
  });
});
