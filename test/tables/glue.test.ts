import { expect, test } from 'vitest';
import { write } from '../sources/parquet-files.ts';
import { runSql } from '../support/run.ts';
import { field as deltaField, deltaTable, metaData, protocol } from './delta-table.ts';
import { gluePartition, glueTable } from './glue-tables.ts';
import { field, icebergTable, withIds } from './iceberg-table.ts';
import { useLake } from './lake.ts';

const lake = useLake();

async function query(Table, sql = 'FROM t', Partitions = []) {
  lake.catalog.set('t', { Table, Partitions });
  const { rows } = await runSql(sql, { inputs: { t: 'glue://db/t' } });
  return (await rows()).map(Object.values);
}

test.each([
  [
    'text',
    {},
    {},
    '1\x01007\n\\N\x01\\N\n3',
    [
      [1, '007'],
      [null, null],
      [3, null],
    ],
  ],
  [
    'text',
    { 'field.delim': ',' },
    { 'skip.header.line.count': '1' },
    'a,b\n1,"x",more\n,NA\n',
    [
      [1, '"x"'],
      [null, 'NA'],
    ],
  ],
  [
    'text',
    { 'field.delim': '|', 'escape.delim': '\\', 'serialization.null.format': '-' },
    {},
    '1|a\\|b\n-|-\n',
    [
      [1, 'a|b'],
      [null, null],
    ],
  ],
  [
    'csv',
    { separatorChar: ';', quoteChar: "'" },
    { 'skip.header.line.count': '1' },
    "x;y\n'1';'a;b'\n2; c\n",
    [
      [1, 'a;b'],
      [2, ' c'],
    ],
  ],
  [
    'json',
    {},
    {},
    '{"N":1,"s":7,"other":0}\n{"n":"2"}\n',
    [
      [1, '7'],
      [2, null],
    ],
  ],
  [
    'regex',
    { 'input.regex': '([-0-9]+) \\[(.*)\\]' },
    {},
    '1 [a b]\n- [-]\n',
    [
      [1, 'a b'],
      [null, '-'],
    ],
  ],
])('reads %s with the settings %j and %j', async (serde, settings, properties, content, rows) => {
  lake.s3.put('lake/plain/000', content);
  const table = glueTable('s3://lake/plain', serde, { n: 'int', s: 'varchar(9)' }, { settings, properties });
  expect(await query(table)).toEqual(rows);
});

test("Hive's text has lists, maps and structs", async () => {
  lake.s3.put('lake/nested/0', '1,\\N,3|a:x:y,b|7,p:q\n|\\N|8\n');
  const columns = { l: 'array<int>', m: 'map<string,string>', s: 'struct<n:int,tags:array<string>>' };
  const settings = { 'field.delim': '|', 'colelction.delim': ',', 'mapkey.delim': ':' };
  const table = glueTable('s3://lake/nested', 'text', columns, { settings });
  expect(await query(table)).toEqual([
    [[1, null, 3], { a: 'x:y', b: null }, { n: 7, tags: ['p', 'q'] }],
    [[], null, { n: 8, tags: null }],
  ]);
  lake.s3.put('lake/nested/0', '1\n2,2.5\n');
  await expect(query(table)).rejects.toThrow(/line 2, column "l": "2,2.5" is not a valid INTEGER\[\]/);
});

test('Parquet has the declared columns and types, in any case and at any depth', async () => {
  const { uris } = await write({ a: 'SELECT 1 AS N, [{X: 1.5, y: 2}] AS l, 0 AS undeclared' });
  const columns = { n: 'bigint', l: 'array<struct<x:double,z:string>>', added: 'map<string,int>' };
  const table = glueTable(lake.upload(uris[0], 'parquet'), 'parquet', columns);
  expect(await query(table, 'SELECT *, typeof(n) FROM t')).toEqual([[1, [{ x: 1.5, z: null }], null, 'BIGINT']]);
});

test('partitions are read wherever they lie, and only those that a filter keeps are listed', async () => {
  const places = { 'p/day=9': '2024-01-01', 'elsewhere/a': '2024-01-02', 'p/none': '__HIVE_DEFAULT_PARTITION__' };
  for (const [n, place] of [...Object.keys(places), 'p/day=2024-01-03'].entries())
    lake.s3.put(`lake/${place}/f`, `${n}\n`);
  const partitions = Object.entries({ ...places, 'p/empty': '2024-01-04' }).map(([place, day]) =>
    gluePartition(`s3a://lake/${place}`, day),
  );
  const table = glueTable('s3://lake/p/', 'text', { n: 'int' }, { keys: { day: 'date' } });
  expect(await query(table, "SELECT n FROM t WHERE day = DATE '2024-01-01' + 1", partitions)).toEqual([[1]]);
  expect(lake.lists()).toEqual(['elsewhere/a/']);
  expect(await query(table, 'FROM t ORDER BY n', partitions)).toEqual([
    [0, '2024-01-01'],
    [1, '2024-01-02'],
    [2, null],
  ]);
  expect(await query(table, 'SELECT count(n) FROM t')).toEqual([[0]]);
});

test('projected partitions follow from the properties', async () => {
  for (const day of ['01/31', '02/01', '03/01']) lake.s3.put(`lake/logs/2024/${day}/f`, '{"n":1}');
  const properties = {
    'projection.enabled': 'true',
    'projection.day.type': 'date',
    'projection.day.format': 'yyyy/MM/dd',
    'projection.day.range': '2024/01/01,2024/02/29',
    'storage.location.template': `s3://lake/logs/\${day}`,
  };
  const table = glueTable('s3://lake/logs', 'json', { n: 'int' }, { keys: { day: 'string' }, properties });
  expect(await query(table, "FROM t WHERE day > '2024/01/31'")).toEqual([[1, '2024/02/01']]);
});

test("an Iceberg table is read at the catalog's metadata file, and a Delta table by its log", async () => {
  const files = { a: withIds('SELECT 1 AS n', '{n: 1}'), b: withIds('SELECT 2 AS n', '{n: 1}') };
  const iceberg = await icebergTable(files, [field(1, 'n', 'int')]);
  iceberg.commit(['a']);
  iceberg.commit(['b']);
  const metadata_location = `${lake.upload(iceberg.root, 'iceberg')}/metadata/v1.metadata.json`;
  expect(await query({ Parameters: { table_type: 'ICEBERG', metadata_location } })).toEqual([[1]]);

  const delta = await deltaTable(files);
  await delta.commit(protocol(), metaData([deltaField('n', 'integer')]), delta.add('b'));
  const spark = {
    settings: { path: lake.upload(delta.root, 'delta') },
    properties: { 'spark.sql.sources.provider': 'delta' },
  };
  expect(await query(glueTable('s3://lake/delta-__PLACEHOLDER__', 'text', { col: 'array<string>' }, spark))).toEqual([
    [2],
  ]);
});

test.each([
  [undefined, /glue:\/\/db\/t: Glue has no such database or table/],
  [{ TableType: 'VIRTUAL_VIEW' }, /is a view/],
  [glueTable('s3://lake/x', 'orc', { n: 'int' }), /the SerDe .*OrcSerde/],
  [glueTable('s3://lake/x', 'text', { n: 'uniontype<int>' }), /"n" of type uniontype/],
  [glueTable('/data', 'text', { n: 'int' }), /outside S3/],
])('names what it cannot read (%#)', async (table, message) => {
  await expect(query(table)).rejects.toThrow(message);
});
