import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  parseDate,
  parseDouble,
  parseInteger,
  parseTimestamp,
  parseZoned,
} from '../../shared/sources/formats/csv/columnar/parse.ts';
import { lines, oracle, read } from './support.ts';

const parsed = (parse, text) => parse(Buffer.from(`,${text},`), 1, 1 + text.length);
const settings = { seed: 7, numRuns: 3000 };

test('a number is parsed exactly as JavaScript does it, or left to SQL', () => {
  const text = fc.string({ unit: fc.constantFrom(...'-.001234567899e+_'), minLength: 1, maxLength: 18 });
  const decimal = fc.tuple(fc.integer(), fc.nat(99_999)).map((parts) => parts.join('.'));
  const property = fc.property(fc.oneof(text, decimal), (value) => {
    const short = value.replace('-', '').length <= 15;
    expect(parsed(parseInteger, value)).toBe(short && /^(0|-?[1-9]\d*)$/.test(value) ? Number(value) : Number.NaN);
    expect(parsed(parseDouble, value)).toBe(
      short && /^-?(0|[1-9]\d*)(\.\d+)?$/.test(value) ? Number(value) : Number.NaN,
    );
  });
  fc.assert(property, settings);
});

test('a date is parsed as JavaScript does it, unless there is no such day', () => {
  const year = fc.oneof(fc.integer({ min: 1, max: 9999 }), fc.constantFrom(1900, 2000, 2024));
  const property = fc.property(year, fc.nat(13), fc.nat(32), (...parts) => {
    const text = parts.map((part, index) => String(part).padStart(index === 0 ? 4 : 2, '0')).join('-');
    const date = new Date(text);
    expect(parsed(parseDate, text)).toBe(date.toJSON()?.startsWith(text) ? date.getTime() / 864e5 : Number.NaN);
  });
  fc.assert(property, settings);
});

test.each([
  '2020-02-30 10:00:00',
  '2020-02-03 24:00:00',
  '2020-02-03 10:60:00',
  '2020-02-03 10:00:60',
  '2020-02-03 10:00:00.',
  '2020-02-03 10:00:00.1234567',
  '2020-02-03 10:00:00,1',
  '2020-02-03_10:00:00',
  '2020-02-03 10.00:00',
  '2020-02-03 10:00',
  '2300-02-03 10:00:00',
])('%s is left to SQL', (text) => {
  const zoned = ['', 'Z', '+01', '-01:00'].map((zone) => parsed(parseZoned, text + zone));
  expect([parsed(parseTimestamp, text), ...zoned]).toEqual(Array(5).fill(Number.NaN));
});

test('many row groups, with NULLs and values that only SQL parses, read as DuckDB reads the file', async () => {
  const row = (n) => [
    n % 7 ? (n % 1000 ? -n * 100_003 : '9007199254740993') : '',
    n % 5 ? n / 8 : '1e-3',
    n % 3 ? 'é'.repeat(n % 20) : n > 50_000 ? '"a,""b"""' : '',
    `2020-02-${10 + (n % 20)}`,
  ];
  const query = (sql) => `SELECT count(COLUMNS(*)), sum(hash(i, d, s, day)) FROM (${sql})`;
  const { rows, folder } = await read(`i,d,s,day\n${lines(90_000, (n) => row(n).join())}`, {}, { query });
  expect(rows).toEqual((await oracle(query(`FROM read_csv('${folder}/data.csv', quote = '"', escape = '"')`))).rows);
});
