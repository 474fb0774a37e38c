import { readFileSync, rmSync, statSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { compare } from '../sources/parquet-files.ts';
import { RemoteStore, read } from '../sources/support.ts';
import { deltaTable, field, metaData, padded, protocol, remove, struct } from './delta-table.ts';
import { filesFor, put, rowsOf } from './support.ts';

const N = [field('n', 'long')];
const numbered = (...numbers) => Object.fromEntries(numbers.map((n) => [`${n}.parquet`, `SELECT ${n}::BIGINT AS n`]));

describe('the log', () => {
  /** Holds 1; then 1 and 2; then 2 and 3; then 2, 3 and 4. */
  async function history() {
    const table = await deltaTable(numbered(1, 2, 3, 4, 9));
    const { add, commit } = table;
    await commit(protocol('v2Checkpoint'), metaData(N), add('1.parquet'));
    await commit({ commitInfo: {} }, add('2.parquet'), { cdc: { path: '9.parquet' } });
    await commit(remove('1.parquet'), add('3.parquet'), { txn: { appId: 'a', version: 1 } });
    await commit(add('4.parquet'));
    const expire = (...versions) =>
      versions.forEach((each) => void rmSync(`${table.root}/_delta_log/${padded(each)}.json`));
    return { ...table, expire, head: [protocol('v2Checkpoint'), metaData(N)] };
  }
  const part = (version, index, count) =>
    `${padded(version)}.checkpoint.${padded(index, 10)}.${padded(count, 10)}.parquet`;

  test('gives each version', async () => {
    const { root } = await history();
    const versions = await Promise.all([0, '1', 2, undefined].map((version) => rowsOf(root, { version })));
    expect(versions.map(String)).toEqual(['1', '1,2', '2,3', '2,3,4']);
    await expect(rowsOf(root, { version: 4 })).rejects.toThrow(/no version 4. Its latest is 3/);
  });

  test('starts from a checkpoint in parts, unless a part is missing', async () => {
    const { root, log, add, head, expire } = await history();
    await log(part(2, 1, 2), [...head, add('2.parquet')]);
    await log(part(2, 2, 2), [add('3.parquet'), remove('1.parquet')]);
    await log(part(3, 1, 2), [...head, add('9.parquet')]);
    put(root, '_delta_log/_last_checkpoint', '{"version":3,"parts":2}');
    expire(0, 1, 2);
    expect(await rowsOf(root)).toEqual(['2', '3', '4']);
    await expect(rowsOf(root, { version: 1 })).rejects.toThrow(/commit of version 0, which is missing/);
  });

  test.each(['json', 'parquet'])('starts from a V2 checkpoint in %s, with sidecars', async (format) => {
    const { root, log, add, head, expire } = await history();
    const sidecar = async (path, actions) => {
      await log(`_sidecars/${path}`, actions);
      return { sidecar: { path, sizeInBytes: statSync(`${root}/_delta_log/_sidecars/${path}`).size } };
    };
    const sidecars = [await sidecar('a.parquet', [add('2.parquet')]), await sidecar('b.parquet', [add('3.parquet')])];
    await log(`${padded(2)}.checkpoint.80a083e8-7026-4e79-81be-64bd76c43a11.${format}`, [...head, ...sidecars]);
    expire(0, 1, 2);
    expect(await rowsOf(root, {}, { store: new RemoteStore() })).toEqual(['2', '3', '4']);
    rmSync(`${root}/_delta_log/_sidecars/b.parquet`);
    await expect(rowsOf(root)).rejects.toThrow(/b\.parquet does not exist/);
  });

  test('takes a compaction for its commits, but not past the version that is asked for', async () => {
    const { root, log, add, expire } = await history();
    await log(`${padded(1)}.${padded(2)}.compacted.json`, [add('2.parquet'), add('3.parquet'), remove('1.parquet')]);
    expire(2);
    expect([await rowsOf(root), await rowsOf(root, { version: 1 })].map(String)).toEqual(['2,3,4', '1,2']);
  });

  test('is refused if it has a gap, a damaged commit or a file that is gone', async () => {
    const { root, expire } = await history();
    rmSync(`${root}/1.parquet`);
    await expect(rowsOf(root, { version: 0 })).rejects.toThrow(/1\.parquet does not exist/);
    put(root, `_delta_log/${padded(3)}.json`, '{"add":{"path":"4.par');
    await expect(rowsOf(root)).rejects.toThrow(/3\.json, line 1, is truncated or damaged/);
    expire(1);
    await expect(rowsOf(root)).rejects.toThrow(/has a gap.*commit of version 1.*t\.version=0/);
  });

  test.each([
    [[protocol('catalogManaged')], /reader feature "catalogManaged"/],
    [[{ protocol: { minReaderVersion: 4 } }], /reader version 4/],
    [[metaData([field('n', 'interval day')])], /"n" of type interval day/],
  ])('names what it cannot read: %j', async (actions, message) => {
    const { root, commit } = await history();
    await commit(...actions);
    await expect(rowsOf(root)).rejects.toThrow(message);
    expect(await rowsOf(root, { version: 3 })).toHaveLength(3);
  });
});

describe('deletion vectors', () => {
  const missing = async (root, count, settings) => {
    const kept = new Set((await rowsOf(root, {}, settings)).map(Number));
    return Array.from({ length: count }, (_, n) => n).filter((n) => !kept.has(n));
  };

  test("the protocol's examples: one inline, and one in a file named by its UUID", async () => {
    const { root, commit, add, vector } = await deltaTable({ 'a.parquet': 'SELECT range AS n FROM range(30)' });
    const text = 'wi5b=000010000siXQKl0rr91000f55c8Xg0@@D72lkbi5=-{L';
    const inline = { deletionVector: { storageType: 'i', pathOrInlineDv: text, sizeInBytes: 40 } };
    await commit(protocol('deletionVectors'), metaData(N), add('a.parquet', inline));
    expect(await missing(root, 30)).toEqual([3, 4, 7, 11, 18, 29]);

    const name = 'ab/deletion_vector_d2c639aa-8816-431a-aaf6-d3fe2512ff61.bin';
    const deletionVector = { ...vector(name, [0, 3]), storageType: 'u', pathOrInlineDv: 'ab^-aqEH.-t@S}K{vb[*k^' };
    await commit(add('a.parquet', { deletionVector }), remove('a.parquet', inline));
    expect(await missing(root, 30)).toEqual([0, 3]);

    put(root, name, readFileSync(`${root}/${name}`).fill(9, 37, 38));
    await expect(rowsOf(root)).rejects.toThrow(/fails its checksum/);
  });

  test.each([false, true])('of several containers (runs: %s) hold in every split of a file', async (runs) => {
    const { root, commit, add, vector } = await deltaTable({ 'a.parquet': 'SELECT range AS n FROM range(70000)' });
    const deleted = [...Array.from({ length: 6000 }, (_, n) => n + (n >> 4)), 65_535, 65_536, 69_999];
    await commit(protocol(), metaData(N), add('a.parquet', { deletionVector: vector('v', deleted, { runs }) }));
    expect(await missing(root, 70_000, { splitSize: 200_000, store: new RemoteStore() })).toEqual(deleted);
  });
});

describe('columns', () => {
  const mapped = (name, type, id) =>
    field(name, type, { 'delta.columnMapping.id': id, 'delta.columnMapping.physicalName': `col-${id}` });

  test.each(['name', 'id'])('are mapped by %s, at any depth', async (mode) => {
    const c = (id) => (mode === 'name' ? `"col-${id}"` : `other${id}`);
    const ids = `{${c(1)}: 1, ${c(9)}: 9, ${c(2)}: {__duckdb_field_id: 2, ${c(3)}: 3, ${c(4)}: {__duckdb_field_id: 4, element: {${c(5)}: 5}}}}`;
    const query = `SELECT 'dropped' AS ${c(9)}, 1 AS ${c(1)}, {${c(4)}: [{${c(5)}: 5}, NULL], ${c(3)}: 3} AS ${c(2)}`;
    const { root, commit, add } = await deltaTable({ 'x/a.parquet': [query, `FIELD_IDS ${ids}`] });
    const list = { type: 'array', elementType: struct(mapped('e', 'long', 5)) };
    const nested = struct(mapped('b', 'integer', 3), mapped('new', 'string', 8), mapped('l', list, 4));
    const fields = [
      mapped('a', 'integer', 1),
      mapped('s', nested, 2),
      mapped('p q', 'date', 6),
      mapped('z', 'string', 7),
    ];
    await commit(
      protocol('columnMapping'),
      metaData(fields, ['p q'], { 'delta.columnMapping.mode': mode }),
      add('x/a.parquet', { partitionValues: { 'col-6': '2024-02-29' } }),
    );
    expect(await rowsOf(root)).toEqual(["1/{'b': 3, 'new': NULL, 'l': [{'e': 5}, NULL]}/2024-02-29/∅"]);
  });

  test('are widened to the types of the log', async () => {
    const { root, commit, add } = await deltaTable({
      'a.parquet': `SELECT 7::TINYINT AS a, 0.5::FLOAT AS b, 1.25::DECIMAL(5,2) AS c, DATE '2024-01-02' AS d, 3 AS e,
        MAP {1: [2]} AS f, TIMESTAMP '2024-01-02 03:04:05.678901' AS g, g AS h`,
    });
    const map = { type: 'map', keyType: 'long', valueType: { type: 'array', elementType: 'double' } };
    const types = [
      'long',
      'double',
      'decimal(20,4)',
      'timestamp_ntz',
      'decimal(12,2)',
      map,
      'timestamp_ntz',
      'timestamp',
    ];
    const fields = types.map((type, index) => field('abcdefgh'[index], type));
    await commit(protocol('typeWidening', 'timestampNtz'), metaData(fields), add('a.parquet'));
    expect(await rowsOf(root)).toEqual([
      '7/0.5/1.2500/2024-01-02 00:00:00/3.00/{1=[2.0]}/2024-01-02 03:04:05.678901/2024-01-02 03:04:05.678901+00',
    ]);
  });

  test('of partitions have their types and values from the log, whatever the path says', async () => {
    const path = 's=other/a b%3A+[1]*.parquet';
    const { root, commit, add } = await deltaTable({ [path]: 'SELECT 1 AS n', 'z.parquet': 'SELECT 2 AS n' });
    const values = {
      string: ['007', '007'],
      integer: ['-5', '-5'],
      boolean: ['true', 'true'],
      double: ['Infinity', 'inf'],
      'decimal(9,2)': ['1.5E+2', '150.00'],
      binary: ['\u0001a', '\\x01a'],
      timestamp: ['2024-01-02T03:04:05.123456Z', '2024-01-02 03:04:05.123456+00'],
      timestamp_ntz: ['2024-01-02 03:04:05', '2024-01-02 03:04:05'],
    };
    const keys = Object.keys(values);
    const partitionValues = (value) => ({
      partitionValues: Object.fromEntries(keys.map((key, at) => [key, value(key, at)])),
    });
    await commit(
      protocol('timestampNtz'),
      metaData([...keys.map((key) => field(key, key)), ...N], keys),
      add(
        encodeURI(path),
        partitionValues((key) => values[key][0]),
      ),
      add(
        'z.parquet',
        partitionValues((_, at) => (at % 2 ? null : '')),
      ),
    );
    expect(await rowsOf(root)).toEqual([`${keys.map((key) => values[key][1]).join('/')}/1`, `${'∅/'.repeat(8)}2`]);
    expect((await read({ uris: [root] })).types).toMatchObject({ string: 'VARCHAR', integer: 'INTEGER' });
  });
});

test('a binary partition is read as delta-rs writes it too', async () => {
  const { root, commit, add } = await deltaTable({ a: 'SELECT 1 AS n' });
  const partitionValues = { b: String.raw`\u0000\u00FF\u0061` };
  await commit(protocol(), metaData([field('b', 'binary'), ...N], ['b']), add('a', { partitionValues }));
  expect(await rowsOf(root)).toEqual([String.raw`\x00\xFFa/1`]);
});

test('statistics and partitions prune, with room for bounds that writers cut short', async () => {
  const row = "SELECT 1 AS n, 'a' AS s, TIMESTAMPTZ '2024-01-01' AS t";
  const { root, commit, add } = await deltaTable({ a: row, b: row, c: row, d: row });
  const bounds = (n, s, t) => ({ numRecords: 1, minValues: { n, s, t }, maxValues: { n, s, t } });
  await commit(
    protocol(),
    metaData([...N, field('s', 'string'), field('t', 'timestamp'), field('p', 'integer')], ['p']),
    add('a', { partitionValues: { p: '9' }, stats: bounds(1, 'abc', '2024-01-01T00:00:00.123Z') }),
    add('b', { partitionValues: { p: '10' }, stats: bounds(2, 'x', '2023-01-01T00:00:00.000+01:00') }),
    add('c', { partitionValues: { p: null }, stats: { numRecords: 1, nullCount: { n: 1, s: 1, t: 1 } } }),
    add('d', { partitionValues: { p: '9' } }),
  );
  const kept = async (...filter) => (await filesFor(root, compare(...filter))).join('');
  expect(await kept('p', '>', '9')).toBe('b');
  expect(await kept('n', '>=', '2')).toBe('bd');
  expect(await kept('s', '=', "'abcdef'")).toBe('ad');
  expect(await kept('t', '=', "TIMESTAMPTZ '2024-01-01 00:00:00.123999'")).toBe('ad');
});
