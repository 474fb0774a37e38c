import { expect, test } from 'vitest';
import { lines, MANY, read } from './support.ts';

const column = (values, delimiter = ',') =>
  `k${delimiter}v\n${values.map((value) => `x${delimiter}"${value}"\n`).join('')}`;
const values = ({ rows }) => rows.map(([, value]) => value);

test.each([
  [['(7.5)', '7.5-', '2', '(1,234.50)'], ',', ['-7.5', '-7.5', '2.0', '-1234.5']],
  [['$5', '-$1,200', '$-3', '$ (4)', '($6)', '7', ''], ',', ['5', '-1200', '-3', '-4', '-6', '7', null]],
  [['1.234,50 €', '5,25- €', '3'], ';', ['1234.5', '-5.25', '3.0']],
  [['１２', '－３．５', '٤٢'], ',', ['12.0', '-3.5', '42.0']],
])('%j are numbers', async (texts, delimiter, numbers) => {
  expect(values(await read(column(texts, delimiter)))).toEqual(numbers);
});

test.each([[['$5', '€5']], [['(1)', '(2)']], [['(5', '(-5)', '$$5', '5%', '(555) 123']]])(
  '%j stay text',
  async (texts) => {
    expect(values(await read(column(texts)))).toEqual(texts);
  },
);

test('amounts fit a declared type, and show that a file has no header', async () => {
  expect(values(await read('a,($1.50)\nb,$2\n', { types: 'column1:decimal(5,2)' }))).toEqual(['-1.50', '2.00']);
});

test.each([
  ['5', '(7)', ['5', '-7']],
  ['$5', '£7', ['$5', '£7']],
])('%s, and beyond the sample %s', async (first, last, expected) => {
  const query = (sql) => `SELECT first(v), last(v) FROM (${sql})`;
  expect((await read(`k,v\n${lines(2 * MANY, () => `x,${first}`)}x,${last}\n`, {}, { query })).rows).toEqual([
    expected,
  ]);
});

test.each([
  [['(1)', '(2)'], /may be codes: --option t\.types=v:double reads them as negative/],
  [['5%', '7.5%'], /use replace\("v", '%', ''\)::DOUBLE/],
  [['USD 5', 'USD 6'], /use replace\("v", 'USD', ''\)::DOUBLE/],
  [['$5', '$6', '$ -'], /not all of its values are amounts: --option t\.types=v:double/],
  [['$5', '€5'], /several currencies/],
])('a note says why %j are text', async (texts, note) => {
  expect((await read(column(texts))).source.guesses.join()).toMatch(note);
});
