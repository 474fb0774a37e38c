import { describe, expect, test } from 'vitest';
import { describeSource } from '../../shared/sources/describe.ts';
import { searchForColumns } from '../../shared/sources/schema/extend-sample.ts';
import { FolderStore } from '../../shared/stores/folder-store.ts';
import { inSession, lines, read } from './support.ts';

/** Long rows reach past the sample sooner. */
const ROWS = 6000;
const late = (usual, odd) => `id,value\n${lines(ROWS, (id) => `${'x'.repeat(100)}${id},${usual}`)}last,${odd}\n`;
/** Files of one name and size are sampled from the start, so the one before the last is not. */
const manyFiles = (content, odd) =>
  Object.fromEntries(
    Array.from({ length: 40 }, (_, index) => [`${100 + index}/a.txt`, (index === 38 ? odd : content).padEnd(30, '\n')]),
  );

describe('a value beyond the sample widens its column', () => {
  test.each([
    ['12', '2.6', 'DOUBLE', '12.0', '2.6'],
    ['12', '007', 'VARCHAR', '12', '007'],
    ['12', '0x1F', 'VARCHAR', '12', '0x1F'],
    ['12', '99999999999999999999', 'HUGEINT', '12', '99999999999999999999'],
    ['1.5', '1_000', 'VARCHAR', '1.5', '1_000'],
    ['2020-01-02', '2020-01-02 10:30:00', 'TIMESTAMP', '2020-01-02 00:00:00', '2020-01-02 10:30:00'],
    ['2020-01-02', '2020-02-30', 'VARCHAR', '2020-01-02', '2020-02-30'],
    ['', '5', 'BIGINT', null, '5'],
    ['NA', 'ES', 'VARCHAR', 'NA', 'ES'],
  ])('%j, then %j', async (usual, odd, type, first, last) => {
    const { types, rows, rounds } = await read(late(usual, odd), {}, { splitSize: 300_000, columns: ['value'] });
    expect([types.value, rows.length, rows[0][0], rows.at(-1)[0], rounds]).toEqual([type, ROWS + 1, first, last, 2]);
  });

  test('even in a row that the query filters out', async () => {
    const query = (sql) => `FROM (${sql}) WHERE id LIKE '%x1'`;
    expect((await read(late('12', '007'), {}, { query })).types.value).toBe('VARCHAR');
  });
});

test('files are matched by name, whatever their order, case, dialect or lack of rows', async () => {
  const files = {
    'a.csv': 'id,name\n1,x\n',
    'b.csv': '',
    'c.csv': 'NAME;Id;more\ny,z;2;0,5\n',
    'd.csv': 'id\n',
    'e.csv': 'id\n3\n',
  };
  for (const splitSize of [5, 1000]) {
    expect(await read(files, {}, { splitSize })).toMatchObject({
      types: { id: 'BIGINT', name: 'VARCHAR', more: 'DOUBLE' },
      rows: [
        ['1', 'x', null],
        ['2', 'y,z', '0.5'],
        ['3', null, null],
      ],
    });
  }
});

test.each([
  ['CSV', 'a,b\n1,2\n', 'c,B,a\n3.5,2,1\n'],
  ['JSON', '{"a":1,"b":2}\n', '{"c":3.5,"B":2,"a":1}\n'],
])('a %s column that only an unsampled file has is found', async (_, content, odd) => {
  const all = await read(manyFiles(content, odd));
  expect([all.types, all.rows[0], all.rows[38]]).toEqual([
    { a: 'BIGINT', b: 'BIGINT', c: 'DOUBLE' },
    ['1', '2', null],
    ['1', '2', '3.5'],
  ]);

  expect((await read(manyFiles(content, odd), {}, { columns: ['b'] })).rows[38]).toEqual(['2']);

  await inSession(async (session) => {
    const context = { session, store: new FolderStore() };
    const sampled = await describeSource(context, { name: 't', uris: [all.folder], options: {} });
    expect(sampled.columns).toHaveLength(2);
    expect((await searchForColumns(context, sampled)).columns.at(-1)).toEqual({ name: 'c', type: 'DOUBLE' });
    expect(await searchForColumns(context, all.source)).toBeUndefined();
  });
});

describe('a bad row', () => {
  const content = `# note\nid,ms,note\n${lines(300, (id) => `${id},${id},"two\nlines"`)}300,2.6,x\n301,5\n302,7,y\n`;

  test.each([2 ** 27, 900])('fails the run with its place, in splits of %i bytes', async (splitSize) => {
    await expect(read(content, { types: 'ms:int' }, { splitSize })).rejects.toThrow(
      /data\.csv, line 603, column "ms": "2\.6" is not a whole number.*\n.*t\.types=ms:text.*t\.badRows=skip/,
    );
    await expect(read(content, {}, { splitSize, columns: [] })).rejects.toThrow(
      /line 604: the row has 2 fields where 3/,
    );
  });

  test.each([2 ** 27, 900])('is set aside whichever columns are used, in splits of %i bytes', async (splitSize) => {
    const { rows, bad } = await read(content, { types: 'ms:int', badRows: 'skip' }, { splitSize, columns: ['id'] });
    expect([rows.length, rows.at(-1)]).toEqual([301, ['302']]);
    expect(bad).toMatchObject([
      { line: 603, column: 'ms', value: '2.6', row: '{"ms":"2.6","id":"300","note":"x"}' },
      { line: 604, row: '301,5' },
    ]);
  });

  test.each([
    ['a,b\n1,2\n3,4,5\n6,7\n', {}, /line 3: the row has 3 fields where 2/],
    ['a,b\n1,2\n3,4,,5\n6,7\n', {}, /line 3: the row has 4 fields where 2/],
    ['a,b,c\n1,2\n3,4\n', {}, /line 2: the row has 2 fields where 3/],
    ['a,b\n1,"x"y\n', {}, /line 2: text follows a closing quote/],
    ['a,b\n1,2\n3,"x\n4,5\n', { badRows: 'skip' }, /line 3: a quote is never closed/],
    ['a,b\n300,2\n', { types: 'a:tinyint' }, /"300" is not a whole number that fits TINYINT/],
    ['a,b\n1.239,2\n', { types: 'a:decimal(5,2)' }, /"1.239" is not a number that fits DECIMAL\(5,2\)/],
    ['a,b\n2020-01-01 10:00,2\n', { types: 'a:date' }, /is not a valid DATE/],
    ['a,b\n"[1,2.6]",2\n', { types: 'a:int[]' }, /is not a valid INTEGER\[\]/],
    ['a,y\n1,2\n', { columns: 'a,b' }, /needs a column "b", but .*data\.csv has only a, y/],
    ['x,y\n1,2\n', { columns: 'a,b,c' }, /does not fit the columns a, b, c/],
  ])('%j is refused', async (text, options, message) => {
    await expect(read(text, options, { columns: ['a'] })).rejects.toThrow(message);
  });
});

test('input past a limit is refused', async () => {
  await expect(read(`a,b\n${lines(10, () => '1,2')}1,${'x'.repeat(17 << 20)}\n`)).rejects.toThrow(
    /line 12: .* longer than 16 MB/,
  );
  await expect(read(`${Array.from({ length: 10_001 }, (_, index) => `c${index}`)}\n`)).rejects.toThrow(/10001 columns/);
  await expect(read(`{"a":${'['.repeat(100)}${']'.repeat(100)}}`)).rejects.toThrow(/nested more than 64 deep/);
});
