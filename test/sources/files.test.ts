import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import yazl from 'yazl';
import { ref, sql } from '../../shared/sql/expression.ts';
import { tempFolder } from '../support/folders.ts';
import { inSession, lines, RemoteStore, read } from './support.ts';

const one = (value) => `a,b\n${value},x\n`;
const firsts = ({ rows }) => rows.map(([first]) => first);
const total = (sql) => `SELECT count(*), sum(a) FROM (${sql})`;

function zip(files) {
  const archive = new yazl.ZipFile();
  for (const [name, content] of Object.entries(files)) archive.addBuffer(Buffer.from(content), name);
  archive.end();
  return buffer(archive.outputStream);
}

async function zstd(rows) {
  const path = join(tempFolder(), 'rows.csv.zst');
  await inSession((session) => session.run(`COPY (SELECT range AS a, 'x' AS b FROM range(${rows})) TO '${path}'`));
  return readFileSync(path);
}

describe('listing', () => {
  test('takes a folder in name order, without markers and hidden files', async () => {
    const files = {
      'b/2.csv': one(2),
      'a.csv': one(1),
      _SUCCESS: '',
      '.a.csv.crc': 'x',
      '_temporary/3.csv': one(3),
      b_$folder$: 'x',
      'README.md': '# Hello',
    };
    expect(firsts(await read(files))).toEqual(['1', '2']);
  });

  test('takes odd names as they are, and globs otherwise', async () => {
    const files = { 'a[1].csv': one(1), 'a1.csv': one(2), "d [x]/é +%20'(2).csv": one(3), 'd [x]/e/f.tsv': one(4) };
    const at = async (glob) => firsts(await read(files, {}, { glob }));
    expect(await at('a[1].csv')).toEqual(['1']);
    expect(await at('a[0-9].csv')).toEqual(['2']);
    expect(await at('*.csv')).toEqual(['2', '1']);
    expect(await at('d [x]/*(2).csv')).toEqual(['3']);
    expect(await at('**/*.{tsv,txt}')).toEqual(['4']);
    await expect(at('none/*.csv')).rejects.toThrow(/Input "t": there are no files at .*none\/\*\.csv/);
  });

  test('picks one table of a folder, packed or not, but never both', async () => {
    const files = {
      'races.csv.gz': gzipSync(one(1)),
      'sprint_races.csv': one(2),
      'laps.csv': one(3),
      'laps.csv.gz': gzipSync(one(3)),
    };
    expect(firsts(await read(files, {}, { file: 'races.csv' }))).toEqual(['1']);
    expect(firsts(await read(files, {}, { file: 'laps.csv' }))).toEqual(['3']);
    await expect(read(files, {}, { file: 'pits.csv' })).rejects.toThrow(/there is no pits\.csv/);
  });

  test("tells a zip's members apart", async () => {
    const files = { 'db.zip': await zip({ 'races.csv': one(1), 'more/laps.csv': one(2) }) };
    expect(firsts(await read(files, {}, { file: 'races.csv' }))).toEqual(['1']);
    expect(firsts(await read(files, { file: 'l*.csv' }))).toEqual(['2']);
    const { rows, folder } = await read(files, { filename: 'source' }, { columns: ['source'] });
    expect(rows).toEqual([[`${folder}/db.zip/races.csv`], [`${folder}/db.zip/more/laps.csv`]]);
  });

  test('an empty input is an error unless its columns are declared', async () => {
    await expect(read({ 'a.csv': '', 'b.csv.gz': gzipSync('\n') })).rejects.toThrow(/Input "t" is empty/);
    for (const input of [{ uris: [] }, { 'a.csv': '' }]) {
      expect(await read(input, { columns: 'a:int,b' })).toMatchObject({
        types: { a: 'INTEGER', b: 'VARCHAR' },
        rows: [],
      });
    }
  });
});

describe('Hive folders', () => {
  const files = {
    'año=2020/id=007/a.csv': one(1),
    'año=2021/id=a%2Fb/a.csv': one(2),
    'año=__HIVE_DEFAULT_PARTITION__/id=9/a.csv': one(3),
  };

  test.each([5, 1000])('become columns, in splits of %i bytes', async (splitSize) => {
    const { types, rows, folder } = await read(files, { filename: 'true' }, { splitSize });
    expect(types).toMatchObject({ año: 'BIGINT', id: 'VARCHAR' });
    const paths = Object.keys(files).map((name) => join(folder, name));
    expect(rows).toEqual([
      ['1', 'x', '2020', '007', paths[0]],
      ['2', 'x', '2021', 'a/b', paths[1]],
      ['3', 'x', null, '9', paths[2]],
    ]);
  });

  test.each([
    ['> 2020', ['2']],
    ['IS NULL', ['3']],
    ['= 1', []],
  ])('skip objects for %s', async (test, values) => {
    const filters = [sql(['', ` ${test}`], ref({ name: 'año' }))];
    expect(firsts(await read(files, {}, { filters }))).toEqual(values);
  });

  test.each([
    ['CSV', 'day,x\n7,a\n,b\n', 'x,y\nc,0\n"d",0\n', {}, ['7', null, '2', '2']],
    ['CSV with rows to skip', 'day,x\n7,a\n', 'x,y\nc,0\nbad\n', { badRows: 'skip' }, ['7', '2']],
    ['JSON', '{"day":7}\n{"x":1}\n', '{"x":2}\n', {}, ['7', '1', '2']],
  ])('give their value to %s that lacks the column', async (_, first, second, options, days) => {
    for (const splitSize of [12, 1000])
      expect(firsts(await read({ 'day=1/a': first, 'day=2/a': second }, options, { splitSize }))).toEqual(days);
  });

  test('widen the type of a column that other files hold', async () => {
    expect(firsts(await read({ 'a=1/f': one(1), 'a=x"y/f': 'b,c\nx,0\n' }))).toEqual(['1', 'x"y']);
  });

  test('must fit a declared type', async () => {
    await expect(read(files, { types: 'id:int' })).rejects.toThrow(/a%2Fb.*"a\/b" is not a whole number/);
  });
});

describe('packed files', () => {
  const text = `a,b\n${lines(30_000, (a) => `${a},x`)}`;
  const packers = {
    'members.csv.gz': async () => Buffer.concat([gzipSync(text.slice(0, 1001)), gzipSync(text.slice(1001))]),
    'gzip-without-its-ending.csv': async () => gzipSync(text),
    'frames.csv.zst': () => zstd(30_000),
    'archive.zip': () => zip({ 'one.csv': text, 'two.csv': 'b,a\n', '__MACOSX/._one.csv': '\0\x05' }),
  };

  test.each(Object.entries(packers))('%s is read whole, and refused if truncated', async (name, pack) => {
    const packed = await pack();
    const settings = { name, splitSize: 1000, query: total, store: new RemoteStore() };
    expect((await read(packed, {}, settings)).rows).toEqual([['30000', '449985000']]);
    for (const end of [packed.length >> 1, packed.length - 3]) {
      await expect(read(packed.subarray(0, end), { badRows: 'skip' }, settings)).rejects.toThrow(
        /truncated or damaged/,
      );
    }
  });

  test('small gzip files keep their own rows, and a wrong checksum is noticed', async () => {
    const files = Object.fromEntries(
      Array.from({ length: 40 }, (_, n) => [`${n + 10}.csv.gz`, gzipSync(`a,b\n${lines(500 * n, () => `${n},x`)}`)]),
    );
    expect((await read(files, {}, { query: total })).rows).toEqual([['390000', '10270000']]);
    const flipped = Buffer.from(files['14.csv.gz']);
    flipped[flipped.length - 6] ^= 1;
    await expect(read({ ...files, '14.csv.gz': flipped })).rejects.toThrow(/14\.csv\.gz is truncated or damaged/);
  });

  test('a long stream may be read to its end, left early, or found truncated at the last', async () => {
    const packed = gzipSync(`a,b\n${`1,${'x'.repeat(97)}\n`.repeat(300_000)}`, { level: 1 });
    const name = 'long.csv.gz';
    expect((await read(packed, {}, { name, query: total })).rows).toEqual([['300000', '300000']]);
    expect((await read(packed, {}, { name, query: (sql) => `${sql} LIMIT 1` })).rows).toHaveLength(1);
    expect((await read(packed, {}, { name, query: (sql) => `${sql} LIMIT 0` })).rows).toHaveLength(0);
    await expect(read(packed.subarray(0, -4), {}, { name, query: total })).rejects.toThrow(/truncated/);
  });
});

test.each([
  ['a.csv.xz', async () => Buffer.from('fd377a585a00', 'hex'), /compressed with xz, which is not supported/],
  ['000000_0.lz4', async () => Buffer.from('\0\0\0\x04\0\0\0\x05\x401,2\n'), /compressed with Hadoop's LZ4/],
  ['export.ion.gz', async () => gzipSync('$ion_1_0 {Item:{id:1}}'), /an Amazon Ion file/],
  ['a.avro', async () => 'Obj\x01\x04', /an Avro file/],
  ['a.xlsx', () => zip({ '[Content_Types].xml': '<a/>' }), /spreadsheet/],
  ['a.tar.gz', async () => gzipSync(`${'a'.padEnd(257, '\0')}ustar\0`), /a tar archive/],
  ['a.bin', async () => Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), /binary data/],
])('%s is named as unsupported', async (name, content, message) => {
  await expect(read(await content(), {}, { name })).rejects.toThrow(message);
});

test('a JSON file among CSV files is refused', async () => {
  await expect(read({ 'a.csv': one(1), 'b.json': '[{"a":1,"b":2}]' })).rejects.toThrow(/b\.json is JSON.*one format/);
});

test('an object that changes during the run is noticed', async () => {
  const afterPlan = (folder) => writeFileSync(join(folder, 'data.csv'), one(22));
  await expect(read(one(1), {}, { afterPlan })).rejects.toThrow(/data\.csv changed during the run/);
});

test('every read of a public bucket is unsigned', async () => {
  const store = new RemoteStore();
  await read(one(1), { unsigned: 'true' }, { store, splitSize: 4 });
  expect(new Set(store.options.map(({ unsigned }) => unsigned))).toEqual(new Set([true]));
});
