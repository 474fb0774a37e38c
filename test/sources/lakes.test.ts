/** Delimited text as Hive, Spark, Redshift and `cat` leave it. Rows are written as `a/b`, with NULL as `∅`. */
import { describe, expect, test } from 'vitest';
import { lines, read } from './support.ts';

const shown = ({ rows }) => rows.map((row) => row.map((value) => value ?? '∅').join('/'));

test.each([
  ['parts with no header', { 0: 'red,up\nblue,down', 1: 'green,left' }, {}, ['red/up', 'blue/down', 'green/left']],
  ['parts of one column', { 0: 'red\nblue', 1: 'green' }, {}, ['red', 'blue', 'green']],
  ['parts that begin alike', { 0: 'a,b\nc,b', 1: 'a,b\na,d' }, {}, ['a/b', 'c/b', 'a/b', 'a/d']],
  ['two parts of three that begin alike', { 0: 'a,b\nc,d', 1: 'a,b', 2: 'e,f' }, {}, ['a/b', 'c/d', 'a/b', 'e/f']],
  ['a header that gains a column', { 0: 'k,v\na,b', 1: 'v,k,z\nc,d,e' }, {}, ['a/b/∅', 'd/c/e']],
  ['a header in the first part only', { 0: 'k,n\na,1', 1: 'b,\nc,3' }, {}, ['a/1', 'b/∅', 'c/3']],
  ['an S3 Inventory', '"b","x"\n"b","y"\n"b","z"\n', {}, ['b/x', 'b/y', 'b/z']],

  ['Hive text', '#a, b\x01"x\x01\\N\n\x01\x01\n c \x01"y"\x012\n', {}, ['#a, b/"x/∅', '//∅', ' c /"y"/2']],
  ['Hive text of one column', 'red\nblue\n', {}, ['red', 'blue'], '000000_0'],
  ["Athena's text with commas", 'red,up\n', {}, ['red/up'], '20240101_120000_00001_abcde_0f1e'],
  ['a first row that is NULL', '\\N\n1\n', {}, ['∅', '1']],
  ['delimiter=\\001', 'a\x01b\nc\x01d\n', { delimiter: '\\001' }, ['a/b', 'c/d']],
  ['format=hive', '1,a,extra\n2\n', { format: 'hive', delimiter: ',', columns: 'n:int,s' }, ['1/a', '2/∅']],

  ['joined files', 'id,n\n1,9\nid,n\n2,60\n\ufeff"id","n"\r\n3,1\n', {}, ['1/9', '2/60', '3/1']],
  ['joined files of text', 'k,v\na,b\nk,v\nc,d\n', { repeatedHeaders: 'skip' }, ['a/b', 'c/d']],
  ['a word that is also the header', 'word\nword\nx\n', {}, ['word', 'x']],

  [
    "Redshift's ESCAPE",
    '1|a\\\nb\\\r\\\nc|10\n2|a\\|b|20\n3|\\\\N|\\N\n4|C:\\\\|40\n5|"x|50\n',
    { escape: 'backslash' },
    ['1/a\nb\r\nc/10', '2/a|b/20', '3/\\N/∅', '4/C:\\/40', '5/"x/50'],
  ],
  ['ESCAPE with no quote anywhere', '1|x\\\ny|10\n2|a\\|b|20\n', { escape: 'backslash' }, ['1/x\ny/10', '2/a|b/20']],
  ['an escaped line break, guessed', '1\tx\\\ny\t10\n2\tz\t20\n', {}, ['1/x\ny/10', '2/z/20']],
  ['ESCAPE with ADDQUOTES', '"1"|"a\\|\\"b\\\nc"\n"2"|""\n', { escape: 'backslash' }, ['1/a|"b\nc', '2/∅']],
  ['ESCAPE, guessed', '1|x|10\n2|a\\|b|20\n3|y|30\n', {}, ['1/x/10', '2/a|b/20', '3/y/30']],

  ['a lone quote', '1\t"big\t10\n2\tsmall\t20', {}, ['1/"big/10', '2/small/20']],
  ['a lone quote in the last row', '1|small\n2|"big', {}, ['1/small', '2/"big']],
  ['a quoted line break between tabs', 'n\ts\n1\t"a\nb"\n', {}, ['1/a\nb']],
])('%s', async (_, files, options, rows, name = 'data') => {
  expect(shown(await read(files, options, { splitSize: 13, name }))).toEqual(rows);
});

describe('beyond the start of a file', () => {
  const settings = { splitSize: 50_000, query: (sql) => `SELECT count(*), sum(n), min(s) FROM (${sql})` };
  const filler = lines(20_000, () => '1\tx');
  const totals = ({ rows }) => [0, 1].map((at) => rows.reduce((sum, row) => sum + Number(row[at]), 0));

  test('a lone quote and a repeated header change no type and take no row', async () => {
    const found = await read(`n\ts\n${filler}2\t"big\n3\ty\nn\ts\n4\t"so" what\n${filler}`, {}, settings);
    expect([totals(found), found.types.n]).toEqual([[40_003, 40_009], 'BIGINT']);
  });

  test('an escape names its option', async () => {
    await expect(read(`n\ts\n${filler}2\ta\\\tb\n`, {}, settings)).rejects.toThrow(/line 20,002.*t\.escape=backslash/s);
  });
});

test.each([
  ['k,v\na,b\nk,v\n', /line 3: the row repeats the header.*repeatedHeaders=skip/s],
  ['id,n\n1,9\nn,id\n60,2\n', /line 3: a second header changes the columns or their order/],
  ['1\t"big\t10\n2\t5"\t20\n', /line 1: these lines are one row if their quotes pair up.*quote=none/s],
  [{ 0: 'a,b,c\nd,e,f', 1: 'a,b,x\ng,h,i' }, /headers or data.*header=true/s],
  [{ 0: 'a,b\nc,d', 1: 'a,b', 2: 'a,b', 3: 'e,f' }, /headers or data.*header=true/s],
  ['7\na,2\nb,4\nc,6\n', /line 2: the row has 2 fields/],
])('what is ambiguous is refused: %j', async (files, message) => {
  await expect(read(files, {}, { name: 'data.txt' })).rejects.toThrow(message);
});
