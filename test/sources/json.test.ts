import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lines, MANY, oracle, read } from './support.ts';

const RECORDS = [
  {
    id: 1,
    code: '007',
    n: '12',
    at: '2020-01-02T10:00:00Z',
    on: true,
    tags: ['a', null],
    who: { name: 'é"\n]', born: '1990-05-06', x: [{ y: 1 }] },
  },
  { id: 2, n: '', day: '2020-03-04', size: 1.5, tags: [], who: { age: 3, x: [{ y: 2.5 }, null] } },
  { id: 3, who: null, size: 2 },
];
const jsonl = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');
const json = { name: 'data.json' };

test.each(
  Object.entries({
    lines: { 'a.jsonl': jsonl(RECORDS) },
    'an array': { 'a.json': JSON.stringify(RECORDS) },
    'indented arrays, some empty': {
      'a.json': ' [ ] ',
      'b.json': JSON.stringify(RECORDS.slice(0, 2), null, 2),
      'c.json': '[]',
      'd.json': JSON.stringify(RECORDS.slice(2)),
    },
    'indented records': { 'a.json': RECORDS.map((record) => JSON.stringify(record, null, 1)).join('\n') },
    'records end to end': { firehose: RECORDS.map((record) => JSON.stringify(record)).join('') },
    'records end to end after the first line': { firehose: jsonl(RECORDS).replace(/\n(.*\n)$/, '$1') },
    'indented records after the first line': {
      firehose: RECORDS.map((record, index) => JSON.stringify(record, null, index)).join('\n'),
    },
    'files with byte-order marks, joined': { 'a.json': RECORDS.map((record) => `\ufeff${jsonl([record])}`).join('') },
    'a mix': { 'a.json': JSON.stringify(RECORDS.slice(0, 1)), 'b.jsonl': jsonl(RECORDS.slice(1)) },
    'UTF-16 with CRLF and blank lines': {
      'a.jsonl': Buffer.from(`\ufeff${jsonl(RECORDS).replaceAll('\n', '\r\n\r\n')}`, 'utf16le'),
    },
    'a comma after the last item': { 'a.json': JSON.stringify(RECORDS).replace(/]$/, ',]') },
  }),
)('JSON as %s reads as DuckDB reads the clean file', async (_, files) => {
  const { folder } = await read(jsonl(RECORDS), {}, json);
  const expected = await oracle(`FROM '${join(folder, 'data.json')}'`);
  const { types, rows } = await read(files, {}, { splitSize: 150 });
  expect(Object.keys(types)).toEqual(Object.keys(expected.types));
  expect(rows).toEqual(expected.rows);
  expect(types).toMatchObject({
    id: 'BIGINT',
    code: 'VARCHAR',
    n: 'VARCHAR',
    at: 'TIMESTAMP',
    day: 'DATE',
    size: 'DOUBLE',
  });
  const narrow = await read(files, {}, { columns: ['size', 'who'] });
  expect(narrow.rows).toEqual((await oracle(`SELECT size, who FROM '${join(folder, 'data.json')}'`)).rows);
});

test.each([
  ['a decimal', '{"a":2.6,"s":{"x":1}}', ['2.6', "{'x': 1}"]],
  ['a string', '{"a":"12","s":{"x":1}}', ['12', "{'x': 1}"]],
  ['a key', '{"a":1,"s":{"x":1},"z":[1]}', ['1', "{'x': 1}", '[1]']],
  ['a nested key and decimal', '{"a":1,"s":{"x":0.5,"y":true}}', ['1', "{'x': 0.5, 'y': true}"]],
  ['another kind of value', '{"a":1,"s":[1]}', ['1', '[1]']],
])('%s beyond the sample widens the schema', async (_, last, row) => {
  const { rows, rounds } = await read(
    `${lines(MANY / 2, () => '{"a":1,"s":{"x":1}}')}${last}\n`,
    {},
    { ...json, splitSize: 300_000 },
  );
  expect([rows.length, rows.at(-1), rounds]).toEqual([MANY / 2 + 1, row, 2]);
});

test.each([[['a']], [undefined]])('records joined far into a file all count, with the columns %j', async (columns) => {
  const content = `${lines(MANY, () => '{"a":1,"b":"}{"}')}{"a":2}{"a":3} {"a":4}\n{"a":5}`;
  const query = (sql) => `SELECT sum(a) FROM (${sql})`;
  const { rows } = await read(content, {}, { ...json, columns, query, splitSize: 600_000 });
  expect(rows.reduce((sum, [part]) => sum + Number(part), 0)).toBe(MANY + 14);
});

test('keys that differ in case within one record are different columns', async () => {
  expect(await read('{"e":"trade","E":5}\n', {}, json)).toMatchObject({
    types: { e: 'VARCHAR', E_1: 'BIGINT' },
    rows: [['trade', '5']],
  });
});

test('an object with very many keys is a map', async () => {
  const { types, rows } = await read(
    lines(300, (index) => `{"m":{"k${index}":${index}}}`),
    {},
    json,
  );
  expect([types.m, rows[7]]).toEqual(['MAP(VARCHAR, BIGINT)', ['{k7=7}']]);
});

test('declared names match keys in any case, at any depth, however late they first come', async () => {
  const content = `${lines(2 * MANY, () => '{"n":1}')}{"errorCode":"x","user":{"accountId":7}}\n`;
  const columns = { n: 'int', errorcode: 'text', user: 'struct(accountid int)' };
  const query = (sql) => `FROM (${sql}) WHERE n IS NULL`;
  expect((await read(content, { columns }, { ...json, query })).rows).toEqual([[null, 'x', "{'accountid': 7}"]]);
});

test('declared columns are matched by name, and absent ones are NULL', async () => {
  const content = '[{"t":"11,7","n":"32","s":{"x":"1","y":2},"other":1},{"n":4}]';
  const columns = { n: 'int', t: 'double', s: 'struct(x int)', absent: 'date' };
  expect((await read(content, { columns }, json)).rows).toEqual([
    ['32', '11.7', "{'x': 1}", null],
    ['4', null, null, null],
  ]);
  expect((await read(content, { columns: ['t', 'n', 'absent'], allText: true }, json)).rows).toEqual([
    ['11,7', '32', null],
    [null, '4', null],
  ]);
  await expect(read('[{"s":{"x":1.5}}]', { columns }, json)).rejects.toThrow(/line 1, column "s"/);
});

test.each([2 ** 27, 60])('a bad record is named, or set aside, in splits of %i bytes', async (splitSize) => {
  const content = `${lines(20, (a) => `{"a":${a}}`)}{"a":\n\n{"a":2.5}\n{"a":7}\n`;
  await expect(read(content, {}, { ...json, splitSize })).rejects.toThrow(
    /data\.json, line 21: this is not a valid JSON object/,
  );
  const { rows, bad } = await read(content, { badRows: 'skip', types: 'a:int' }, { ...json, splitSize });
  expect([rows.length, bad]).toMatchObject([
    21,
    [
      { line: 21, row: '{"a":' },
      { line: 23, column: 'a', value: '2.5' },
    ],
  ]);
});

test.each(['[{"a":[1]},\n{"a":[2]', '[{"a":[1]},\n{"a":[2]}'])('a truncated array is an error: %j', async (content) => {
  await expect(read({ 'a.json': content, 'b.json': '[{"a":[3]}]' })).rejects.toThrow(/a\.json, line 2: .*truncated/);
});

test('text before the JSON is named', async () => {
  await expect(read('// note\n[{"a":1}]', {}, json)).rejects.toThrow(
    /line 1: this is not a valid JSON object: "\/\/ note"/,
  );
});

test('what is nested very deep stays JSON text', async () => {
  const nest = (depth) => `${'{"a":'.repeat(depth)}1${'}'.repeat(depth)}`;
  const query = (sql) => `SELECT a${'.a'.repeat(11)} FROM (${sql})`;
  expect((await read(nest(40), {}, { ...json, query })).rows).toEqual([[nest(28)]]);
});

test('many arrays keep their order when they are joined', async () => {
  const array = (file) =>
    JSON.stringify(Array.from({ length: 30 }, (_, row) => ({ n: file * 30 + row, pad: 'x'.repeat(9000) })));
  const files = Object.fromEntries(Array.from({ length: 12 }, (_, file) => [`${file + 10}.json`, array(file)]));
  const { rows, rounds } = await read({ ...files, '99.json': '[]' }, {}, { columns: ['n'] });
  expect([rows.flat(), rounds]).toEqual([Array.from({ length: 360 }, (_, n) => String(n)), 1]);
});
