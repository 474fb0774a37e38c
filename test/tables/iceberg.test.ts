import { readFileSync, renameSync, rmSync, truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { compare } from '../sources/parquet-files.ts';
import { RemoteStore } from '../sources/support.ts';
import { field, icebergTable, LOCATION, positions, struct, withIds } from './iceberg-table.ts';
import { deletionVector, filesFor, framed, put, rowsOf } from './support.ts';

const N = field(1, 'n', 'long');
const numbers = (...values) => withIds(`SELECT unnest([${values}])::INT AS n`, '{n: 1}');

describe('metadata', () => {
  async function history() {
    const table = await icebergTable({ 1: numbers(1), 2: numbers(2), 3: numbers(3), 9: numbers(9) }, [N]);
    table.commit(['1']);
    table.commit(['2', { name: '9', status: 2 }]);
    table.evolve(N, field(2, 'added', 'string'));
    const refs = { old: { 'snapshot-id': 1, type: 'tag' }, side: { 'snapshot-id': 2, type: 'branch' } };
    table.commit(['3'], { refs });
    return { ...table, path: (name) => `${table.root}/metadata/${name}` };
  }
  const LATEST = ['1/∅', '2/∅', '3/∅'];

  test('gives each snapshot and tag with the columns that it had, and a branch with the current ones', async () => {
    const { root, path } = await history();
    const versions = await Promise.all([undefined, 2, 'old', 'side'].map((version) => rowsOf(root, { version })));
    expect(versions).toEqual([LATEST, ['1', '2'], ['1'], ['1/∅', '2/∅']]);
    expect(await rowsOf(path('v1.metadata.json'))).toEqual(['1']);
    await expect(rowsOf(root, { version: 7 })).rejects.toThrow(/no snapshot 7.*1, 2, 3, old, side/);
  });

  test('is the newest file, gzipped or not, though the hint lags', async () => {
    const { root, path } = await history();
    put(root, 'metadata/version-hint.text', '2\n');
    put(root, 'metadata/v10.gz.metadata.json', gzipSync(readFileSync(path('v3.metadata.json'))));
    rmSync(path('v3.metadata.json'));
    expect(await rowsOf(root)).toEqual(LATEST);
    put(root, 'metadata/version-hint.text', '11');
    await expect(rowsOf(root)).rejects.toThrow(/has a gap: version-hint.text names version 11/);
  });

  test('is not guessed when two commits have one number', async () => {
    const { root, path } = await history();
    renameSync(path('v2.metadata.json'), path('00003-aa.metadata.json'));
    renameSync(path('v3.metadata.json'), path('00003-bb.metadata.json'));
    await expect(rowsOf(root)).rejects.toThrow(/Only its catalog knows whether 00003-aa.* or 00003-bb/);
  });

  test('of version 1 may have one schema, one spec and no manifest list', async () => {
    const { root } = await history();
    const snapshots = [{ 'snapshot-id': 1, manifests: [`${LOCATION}/metadata/1-m0.avro`] }];
    const metadata = { 'format-version': 1, location: LOCATION, schema: struct(N), 'partition-spec': [], snapshots };
    put(root, 'metadata/v4.metadata.json', JSON.stringify({ ...metadata, 'current-snapshot-id': 1 }));
    expect(await rowsOf(root)).toEqual(['2']);
    put(root, 'metadata/v5.metadata.json', JSON.stringify({ ...metadata, 'current-snapshot-id': -1 }));
    expect(await rowsOf(root)).toEqual([]);
  });

  test.each([
    [({ commit }) => commit([], { 'format-version': 4 }), /format version 4/],
    [({ commit }) => commit([{ name: '9', file_format: 'ORC' }]), /in the format ORC/],
    [({ path }) => rmSync(path('1-m0.avro')), /1-m0\.avro/],
    [({ path }) => truncateSync(path('snap-3.avro'), 400), /snap-3\.avro is truncated or damaged/],
    [({ root }) => rmSync(`${root}/2`), /2 does not exist/],
  ])('names what it cannot read (%#)', async (change, message) => {
    const table = await history();
    change(table);
    await expect(rowsOf(table.root)).rejects.toThrow(message);
  });
});

describe('deletes', () => {
  test('by position touch the files of their own commit and before', async () => {
    const deletes = positions(['a', 0], ['b', 1], ['c', 0]);
    const { root, commit } = await icebergTable({ a: numbers(1, 2), b: numbers(3, 4), c: numbers(5), deletes }, [N]);
    commit(['a']);
    commit(['b', { name: 'deletes', content: 1 }]);
    commit(['c']);
    expect(await rowsOf(root, {}, { store: new RemoteStore() })).toEqual(['2', '3', '5']);
  });

  test('by equality touch only older files, of their own partition unless they have none', async () => {
    const files = { a: numbers(1, 2, 'NULL'), b: numbers(1, 2, 3), c: numbers(1), d: numbers(1), e: numbers(1, 2) };
    const { root, commit } = await icebergTable(
      { ...files, local: numbers(1, 'NULL'), global: numbers(2) },
      [N, field(2, 'p', 'string')],
      [[[2, 'identity', 'string']], []],
    );
    const inside = (p, name, more) => ({ name, partition: [p], ...more });
    const byN = { content: 2, equality_ids: [1] };
    commit([inside('x', 'a'), inside('y', 'b')]);
    commit([inside('x', 'c'), inside('x', 'local', byN), { name: 'global', spec: 1, ...byN }]);
    // A compaction writes `d` anew, and keeps the sequence number of its rows.
    commit([inside('x', 'd', { sequence: 1 }), inside('x', 'e')]);
    expect(await rowsOf(root)).toEqual(['1/y', '3/y', '1/x', '1/x', '2/x']);
    expect(await rowsOf(root, {}, { columns: ['p'], store: new RemoteStore() })).toEqual([...'yyxxx']);
  });

  test('by equality hold for several columns, nested ones and dropped ones', async () => {
    const ids = 'k: 2, s: {__duckdb_field_id: 3, x: 4}';
    const { root, commit, evolve } = await icebergTable(
      {
        a: withIds(
          "FROM (VALUES (1, 'a', {x: 1}), (2, 'a', {x: 2}), (3, 'b', {x: 1})) AS t(n, k, s)",
          `{n: 1, ${ids}}`,
        ),
        deletes: withIds("SELECT 'a' AS k, {x: 1} AS s", `{${ids}}`),
      },
      [N, field(2, 'k', 'string'), field(3, 's', struct(field(4, 'x', 'int')))],
    );
    commit(['a']);
    evolve(N);
    commit([{ name: 'deletes', content: 2, equality_ids: [2, 4] }]);
    expect(await rowsOf(root)).toEqual(['2', '3']);
  });

  test('by a vector in a Puffin file replace those by position', async () => {
    const { root, commit } = await icebergTable({ a: numbers(0, 1, 2), b: numbers(3), old: positions(['a', 0]) }, [N]);
    commit(['a', 'b', { name: 'old', content: 1 }]);
    const blob = framed(deletionVector([1]));
    put(root, 'v.puffin', Buffer.concat([Buffer.from('PFA1'), blob, Buffer.from('PFA1')]));
    const place = { referenced_data_file: `${LOCATION}/a`, content_offset: 4, content_size_in_bytes: blob.length };
    commit([{ name: 'v.puffin', content: 1, file_format: 'PUFFIN', ...place }], { 'format-version': 3 });
    expect(await rowsOf(root)).toEqual(['0', '2', '3']);
  });
});

describe('columns', () => {
  test('are found by id through swaps, drops and promotions, and new ones have their defaults', async () => {
    const ids = '{a: 1, b: 2, c: 3, m: {__duckdb_field_id: 4, key: 5, value: {__duckdb_field_id: 6, x: 7}}}';
    const query = "SELECT 1 AS a, 0.5::FLOAT AS b, 'dropped' AS c, MAP {'k': {x: 1.5::DECIMAL(4,1)}} AS m";
    const { root, commit, evolve } = await icebergTable({ a: withIds(query, ids) }, []);
    const value = struct(field(7, 'y', 'decimal(9, 1)'), field(9, 'x', 'int', { 'initial-default': 7 }));
    const day = field(10, 'day', 'date', { 'initial-default': '2024-02-29' });
    const map = field(4, 'm', { type: 'map', key: 'string', value });
    evolve(field(2, 'a', 'double'), field(1, 'b', 'long'), field(8, 'c', 'string'), map, day);
    commit(['a']);
    expect(await rowsOf(root)).toEqual(["0.5/1/∅/{k={'y': 1.5, 'x': 7}}/2024-02-29"]);
  });

  test('of imported files are found by the name mapping, and in their partition', async () => {
    const spec = [
      [4, 'identity', 'int'],
      [5, 'identity', 'long'],
      [6, 'identity', { type: 'fixed', name: 'decimal', size: 2 }],
    ];
    const { root, commit, evolve } = await icebergTable({ a: 'SELECT 1 AS old, {inside: 2} AS s' }, [], [spec]);
    const partitions = [field(4, 'day', 'date'), field(5, 'at', 'timestamptz'), field(6, 'price', 'decimal(4,2)')];
    evolve(N, field(2, 's', struct(field(3, 'x', 'int'))), ...partitions);
    commit([{ name: 'a', partition: [-1, 1_500_000, Buffer.of(0xff, 0xfb)] }]);
    await expect(rowsOf(root)).rejects.toThrow(/no field ids, and its table has no name mapping/);

    const mapping = [
      { 'field-id': 1, names: ['n', 'old'] },
      { 'field-id': 2, names: ['s'], fields: [{ 'field-id': 3, names: ['inside'] }] },
    ];
    commit([], { properties: { 'schema.name-mapping.default': JSON.stringify(mapping) } });
    expect(await rowsOf(root)).toEqual(["1/{'x': 2}/1969-12-31/1970-01-01 00:00:01.5+00/-0.05"]);
  });
});

describe('pruning', () => {
  const kept = async (root, ...filter) => (await filesFor(root, compare(...filter))).join('');

  test('goes by bounds, also those from before a promotion', async () => {
    const { root, commit } = await icebergTable({ a: numbers(-5), b: numbers(7), c: numbers(7) }, [N]);
    const exactly = ({ buffer }) => {
      const bounds = [{ key: 1, value: Buffer.from(buffer) }];
      return { lower_bounds: bounds, upper_bounds: bounds };
    };
    commit([{ name: 'a', ...exactly(Int32Array.of(-5)) }, { name: 'b', ...exactly(BigInt64Array.of(7n)) }, 'c']);
    expect([await kept(root, 'n', '<', '0'), await kept(root, 'n', '=', '7')]).toEqual(['ac', 'bc']);
  });

  // The hashes are the examples in appendix B of the specification.
  test.each([
    ['timestamp', 'year', [54, 55], "TIMESTAMP '2024-12-31 23:59:59.999999'"],
    ['date', 'month', [649, 650], "DATE '2024-02-29'"],
    ['timestamptz', 'day', [19_723, 19_722], "TIMESTAMPTZ '2024-01-01 00:00:00'"],
    ['timestamp', 'hour', [25, 26], "TIMESTAMP '1970-01-02 01:30:00'"],
    ['int', 'truncate[10]', [-10, 0], '-1'],
    ['string', 'truncate[2]', ['ic', 'id'], "'iceberg'"],
    ['long', 'bucket[1000]', [2017239379 % 1000, 0], '34'],
    ['string', 'bucket[1000]', [1210000089 % 1000, 0], "'iceberg'"],
    ['uuid', 'bucket[1000]', [1488055340 % 1000, 0], "'f79c3e09-677c-4bbd-a479-3f349cb785e7'"],
    ['timestamp', 'bucket[1000]', [(-2047944441 & 0x7fffffff) % 1000, 0], "TIMESTAMP '2017-11-16 22:31:08'"],
    ['date', 'bucket[1000]', [(-653330422 & 0x7fffffff) % 1000, 0], "DATE '2017-11-16'"],
  ])('goes by the partitions of a %s under %s', async (type, transform, values, constant) => {
    const row = withIds('SELECT 1 AS n', '{n: 1}');
    const spec = [[2, transform, typeof values[0] === 'string' ? 'string' : 'int']];
    const { root, commit } = await icebergTable(
      { a: row, b: row, c: row },
      [N, field(2, 'x', type)],
      [spec, [[2, 'novel', 'int']]],
    );
    commit([
      ...values.map((value, at) => ({ name: 'ab'[at], partition: [value] })),
      { name: 'c', spec: 1, partition: [1] },
    ]);
    expect(await kept(root, 'x', '=', constant)).toBe('ac');
  });
});
