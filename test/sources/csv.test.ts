import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { lines, oracle, read } from './support.ts';

const CLEAN = 'id,name,amount,day\n1,José,1234.5,2020-03-14\n2,Ann,-2.25,2021-12-05\n';
const TABLE = {
  types: { id: 'BIGINT', name: 'VARCHAR', amount: 'DOUBLE', day: 'DATE' },
  rows: [
    ['1', 'José', '1234.5', '2020-03-14'],
    ['2', 'Ann', '-2.25', '2021-12-05'],
  ],
};
const semicolons = CLEAN.replaceAll(',', ';');
const utf16 = (text) => Buffer.from(text, 'utf16le');
const days = (first, second) => CLEAN.replace('2020-03-14', first).replace('2021-12-05', second);

describe('a file as people save it reads like the clean one', () => {
  test.each(
    Object.entries({
      clean: CLEAN,
      'a byte-order mark': `\ufeff${CLEAN}`,
      'UTF-16': utf16(`\ufeff${CLEAN}`),
      'UTF-16, big-endian': utf16(`\ufeff${CLEAN}`).swap16(),
      'UTF-16 with no mark': utf16(CLEAN),
      'Windows-1252': Buffer.from(CLEAN, 'latin1'),
      semicolons,
      tabs: CLEAN.replaceAll(',', '\t'),
      bars: CLEAN.replaceAll(',', '|'),
      CRLF: CLEAN.replaceAll('\n', '\r\n'),
      CR: CLEAN.replaceAll('\n', '\r'),
      'mixed line ends': CLEAN.replace('\n', '\r\n').replace('14\n', '14\r'),
      'no last line end': CLEAN.trim(),
      'a DOS end mark': `${CLEAN}\x1a`,
      'a title': `Sales, by "region\n\n${CLEAN}`.replace('Sales,', 'Sales'),
      'a title padded with delimiters': `Sales,,,\n,,,\n${CLEAN}`,
      'export details': `Exported,2024-01-01\nBy,Ann\n\n${CLEAN}`,
      'a # preamble': `# one, two, three, four\n# "open\n#\n${CLEAN}`,
      'a row of group names': `Who,,What,\n${CLEAN}`,
      'a sep= line': `sep=;\n${semicolons}`,
      'blank rows': `\n${CLEAN.replace('14\n', '14\n\n   \n,,,\n')},,,\n\n`,
      'a delimiter after each row': CLEAN.replaceAll('\n', ',\n'),
      'padded values': CLEAN.replaceAll(',', '  ,  '),
      'every value quoted': CLEAN.replace(/[^,\n]+/g, '"$&"'),
      'quotes after spaces': CLEAN.replace(/[^,\n]+/g, '  "$&" '),
      'decimal commas': semicolons.replaceAll('.', ','),
      'thousands commas': CLEAN.replace('1234.5', '"1,234.5"'),
      'thousands points': semicolons.replace('1234.5', '1.234,5').replace('2.25', '2,25'),
      'thousands spaces': semicolons.replace('1234.5', '1\u00a0234,5').replace('2.25', '2,25'),
      'a typographic minus': CLEAN.replace('-2.25', '−2.25'),
      'day first': days('14/03/2020', '05/12/2021'),
      'month first': days('3/14/2020', '12/5/2021'),
      'dotted dates': days('14.03.2020', '05.12.2021'),
      'year first': days('2020/03/14', '2021/12/05'),
      'month names': days('14 Mar 2020', '5-Dec-21'),
    }),
  )('%s', async (_, content) => {
    // The sample reads the file whole, and the tasks read it in pieces.
    expect(await read(content, {}, { splitSize: 29 })).toMatchObject(TABLE);
  });
});

test.each([
  'a,b,c,d,e,f\ntrue,1e3,2020-01-01 10:00:00,10:00:00,2020-01-01T10:00:00+02:00,007\nfalse,2,2020-01-02,1:02,2020-01-01T10:00:00Z,12\n',
  'a,a,,A\n1,2,3,4\n',
  '1,x,2.5\n2,y,3.5\n',
  lines(3, (row) => Array.from({ length: 12 }, (_, column) => row * column).join()),
  'name,note\nAnn,"say ""hi"",\r\nthen go"\nBo,5" pipe\nCy,""\n',
  'only\n1\n\n2\n',
  'a,b\n',
  '#id,colour\n1,#fff\n',
])('a clean file has the names, types and values that DuckDB gives it: %j', async (content) => {
  const { types, rows, folder } = await read(content);
  expect({ types, rows }).toEqual(await oracle(`FROM '${join(folder, 'data.csv')}'`));
});

test('missing values are NULL among numbers, and Namibia stays', async () => {
  expect(await read('country,n,note\nNA,1,\\N\nES,NA,null\nFR,null,x\nDE,\\N,\n')).toMatchObject({
    types: { country: 'VARCHAR', n: 'BIGINT', note: 'VARCHAR' },
    rows: [
      ['NA', '1', null],
      ['ES', null, 'null'],
      ['FR', null, 'x'],
      ['DE', null, null],
    ],
  });
});

test('no digit of a long number is lost', async () => {
  const { rows } = await read('a,b,c\n123456789012345678901234,9007199254740993,12e4567\n1,0.5,1\n');
  expect(rows[0]).toEqual(['123456789012345678901234', '9007199254740993', '12e4567']);
});

test.each([
  ['a declared date of eight digits', 'a,b\n20200304,1\n', { types: 'a:date' }, [['2020-03-04', '1']]],
  ['padding inside quotes, and signs', 'a,b\n" 1 ",+1.5\n', {}, [['1', '1.5']]],
  [
    'files with different decimal marks',
    { 'a.csv': 'a\n1.5\n', 'b.csv': 'a;b\n2,5;\n' },
    {},
    [
      ['1.5', null],
      ['2.5', null],
    ],
  ],
  [
    'text after a blank row',
    'k,v\n\nx,oops\na,1\n',
    {},
    [
      ['x', 'oops'],
      ['a', '1'],
    ],
  ],
  ['a long first row', 'a,b\nx,y,z\n1,2\n', { badRows: 'skip' }, [['1', '2']]],
  [
    'a sparse first row',
    'a,,\nb,c,d\n',
    { header: false },
    [
      ['a', null, null],
      ['b', 'c', 'd'],
    ],
  ],
  ['quoted padding', 'a,b\n" x ",1\n', {}, [[' x ', '1']]],
  ['backslash escapes', 'a,b\n"say \\"hi\\", ok",1\n', {}, [['say "hi", ok', '1']]],
  ['a backslash before a closing quote', 'a,b\n"C:\\",1\n', {}, [['C:\\', '1']]],
  ['unquoted tabs', 'a\tb\n"Weird" Al\t1\n', {}, [['"Weird" Al', '1']]],
  ['one column of decimal commas', 'a\n1,5\n2,25\n', {}, [['1.5'], ['2.25']]],
  [
    'decimal commas with no header',
    '1,5;2,5\n3,5;4\n',
    {},
    [
      ['1.5', '2.5'],
      ['3.5', '4.0'],
    ],
  ],
  ['years as names', 'country,2019,2020\nES,5,6\n', {}, [['ES', '5', '6']]],
  ['addresses', 'ip,n\n192.168.100.200,1\n', {}, [['192.168.100.200', '1']]],
  [
    'a stray byte',
    Buffer.concat([Buffer.from('a,b\né ü,1\n'), Buffer.from('\x80é,2\n', 'latin1')]),
    {},
    [
      ['é ü', '1'],
      ['€é', '2'],
    ],
  ],
  [
    'delimiter',
    '1::a:b\n2::c\n',
    { delimiter: '::' },
    [
      ['1', 'a:b'],
      ['2', 'c'],
    ],
  ],
  [
    'header',
    'a,b\nc,d\n',
    { header: 'false' },
    [
      ['a', 'b'],
      ['c', 'd'],
    ],
  ],
  [
    'null',
    'a,b\nM,M\n1,x\n',
    { null: 'M' },
    [
      [null, null],
      ['1', 'x'],
    ],
  ],
  [
    'skip and comment',
    'x,y\na,b\n1,2\n% no\n3,4\n',
    { skip: '1', comment: '%' },
    [
      ['1', '2'],
      ['3', '4'],
    ],
  ],
  ['quote', "a,b\n'x,''y',\"\n", { quote: "'" }, [["x,'y", '"']]],
  ['trim', 'a,b\n x ,1\n', { trim: 'false' }, [[' x ', '1']]],
  [
    'blankRows',
    'a,b\n1,2\n,\n\n',
    { blankRows: 'keep' },
    [
      ['1', '2'],
      [null, null],
    ],
  ],
  [
    'padRows',
    'a,b\n1,2\n3\n',
    { padRows: 'true' },
    [
      ['1', '2'],
      ['3', null],
    ],
  ],
  ['allText', 'a,b\n1.50,NA\n', { allText: 'true' }, [['1.50', 'NA']]],
  ['encoding', Buffer.from('a,b\n\xcc\xee\xf1\xea\xe2\xe0,1\n', 'latin1'), { encoding: 'cp1251' }, [['Москва', '1']]],
  ['dateFormat', 'a,b\n20200304,1\n', { dateFormat: '%Y%m%d' }, [['2020-03-04', '1']]],
  [
    'columns by position',
    'x,007\ny,8\n',
    { columns: 'k,n:decimal(5,1)' },
    [
      ['x', '7.0'],
      ['y', '8.0'],
    ],
  ],
  ['columns by name', 'B,a,z\n1,x,9\n', { columns: ['a', 'b'] }, [['x', '1']]],
  [
    'columns that one file lacks',
    { 'a.csv': 'B,a\n1,x\n', 'b.csv': 'a,c\ny,2\n' },
    { columns: 'a,b,c' },
    [
      ['x', '1', null],
      ['y', null, '2'],
    ],
  ],
  [
    'types',
    'a,b\n1,12.0\n2,+3\n3,NA\n',
    { types: 'a:text,b:int' },
    [
      ['1', '12'],
      ['2', '3'],
      ['3', null],
    ],
  ],
  ['format text', '# a, "b\r\n\n \\N \x01\n', { format: 'text' }, [['# a, "b'], [''], [' \\N \x01']]],
])('%s', async (_, content, options, rows) => {
  expect((await read(content, options)).rows).toEqual(rows);
});

describe('an ambiguous value', () => {
  test('is refused with the option that settles it, but only if its column is used', async () => {
    const content = 'd,n\n03/04/2020,1\n';
    await expect(read(content)).rejects.toThrow(/"d": "03\/04\/2020" is ambiguous[\s\S]*t\.dateFormat=dmy/);
    expect((await read(content, {}, { columns: ['n'] })).rows).toEqual([['1']]);
    expect((await read(content, { dateFormat: 'dmy' })).rows[0][0]).toBe('2020-04-03');
    expect((await read(content, { dateFormat: 'mdy' })).rows[0][0]).toBe('2020-03-04');
  });

  test('is settled by another column, or by a row far down', async () => {
    expect((await read('a,b\n03/04/2020,12/31/2020\n')).rows).toEqual([['2020-03-04', '2020-12-31']]);
    const { rows } = await read(`a,b\n${lines(60_000, () => '03/04/2020,1')}13/04/2020,1\n`);
    expect(rows[0][0]).toBe('2020-04-03');
  });

  test('such as 1,234 is settled by the delimiter, or else refused', async () => {
    expect((await read('a,b\n"1,234",x\n')).rows[0][0]).toBe('1234');
    expect((await read('a;b\n1,234;x\n')).rows[0][0]).toBe('1.234');
    expect((await read('a;b\n1.234;0,5\n')).rows[0][0]).toBe('1234');
    await expect(read('a\tb\n1,234\tx\n')).rejects.toThrow(/ambiguous[\s\S]*t\.decimal=comma/);
    expect((await read('a\tb\n1,234\tx\n', { decimal: 'comma' })).rows[0][0]).toBe('1.234');
  });

  test('in another code page is refused', async () => {
    const content = Buffer.from('a,b\n\xcc\xee\xf1\xea\xe2\xe0,1\n', 'latin1');
    await expect(read(content)).rejects.toThrow(/data\.csv is neither UTF-8 nor Windows-1252.*t\.encoding=/);
  });
});

test('a row of totals is pointed out', async () => {
  expect((await read('k,n\na,1\nb,2\nTotal,3\n')).source.guesses).toContainEqual(
    expect.stringMatching(/row of totals/),
  );
});

test('the guesses are told', async () => {
  const { source } = await read(Buffer.from('Título\n\na;b\n1,5;31/12/2020\n', 'latin1'));
  expect(source.guesses).toEqual([
    'format=csv, delimiter=semicolon, header=true, skip=2, encoding=windows-1252',
    '"a" has decimal commas',
    '"b" has the day first',
  ]);
});

test.each([
  [{ delimeter: ';' }, /no option "delimeter"/],
  [{ header: 'perhaps' }, /t\.header="perhaps": must be true or false/],
  [{ encoding: 'klingon' }, /not an encoding/],
  [{ types: 'a:integr' }, /"integr" is not a type/],
  [{ types: 'a:int) FROM x --' }, /is not a type/],
  [{ types: 'z:int' }, /"z", which is not a column/],
  [{ columns: 'a,A' }, /twice/],
  [{ dateFormat: '%Q' }, /not a strptime format/],
])('the option %j is wrong usage', async (options, message) => {
  await expect(read('a,b\n1,2\n', options)).rejects.toMatchObject({
    name: 'UsageError',
    message: expect.stringMatching(message),
  });
});
