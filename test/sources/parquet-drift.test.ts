import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compare, write } from './parquet-files.ts';
import { read } from './support.ts';

const pair = (a, b) => write({ 'a.parquet': `SELECT ${a} AS v`, 'b.parquet': `SELECT ${b} AS v` });

test.each([
  ['100::DECIMAL(38,0)', '1.75::DECIMAL(10,2)', 'DECIMAL(38,2)', ['100.00', '1.75']],
  ['7::BIGINT', '0.5::DECIMAL(38,30)', 'DECIMAL(38,30)', [`7.${'0'.repeat(30)}`, `0.5${'0'.repeat(29)}`]],
  ['9007199254740992', '0.5::DOUBLE', 'DOUBLE', ['9007199254740992.0', '0.5']],
  ['0.1::DECIMAL(38,18)', '0.5::DOUBLE', 'DOUBLE', ['0.1', '0.5']],
  ["encode('café')", "'thé'", 'VARCHAR', ['café', 'thé']],
  ["{'a': 1}", "{'b': 2}", 'STRUCT(a INTEGER, b INTEGER)', ["{'a': 1, 'b': NULL}", "{'a': NULL, 'b': 2}"]],
])('%s beside %s keeps both values', async (a, b, type, values) => {
  const { types, rows } = await read(await pair(a, b));
  expect([types.v, rows.flat()]).toEqual([type, values]);
});

test.each([
  ['9007199254740993', '0.5::DOUBLE', 'the BIGINT 9007199254740993 cannot be kept exactly as DOUBLE'],
  [`${'9'.repeat(38)}::DECIMAL(38,0)`, '1.75', `${'9'.repeat(38)} cannot be kept exactly as DECIMAL(38,2)`],
  ["TIMESTAMP '9999-12-31'", "TIMESTAMP_NS '2020-01-01'", '9999-12-31 00:00:00 cannot be kept exactly as TIMESTAMP_NS'],
  ["'\\xFF'::BLOB", "'text'", 'cannot be kept exactly as VARCHAR'],
  ['[1.25::DECIMAL(10,2)]', '[1::DECIMAL(38,0)]', 'the DECIMAL(10,2)[] [1.25] cannot be kept exactly'],
])('%s beside %s is refused, and can be read as text', async (a, b, problem) => {
  const input = await pair(a, b);
  const { message } = await read(input).catch((error) => error);
  expect(message).toContain('a.parquet, column "v": ');
  expect(message).toContain(problem);
  expect((await read(input, { types: 'v:text' })).rows).toHaveLength(2);
});

test('a file that lacks a column takes it from its folder', async () => {
  const input = await write({
    'day=1/a.parquet': 'SELECT 10 AS n, 7 AS day',
    'day=2/a.parquet': 'SELECT 20 AS n',
    'day=3/a.parquet': 'SELECT 30 AS n',
  });
  const { rows } = await read(input, {}, { columns: ['day'], filters: [compare('day', '>', '1')] });
  expect(rows.flat()).toEqual(['7', '2', '3']);
  const odd = await write({ 'day=1/a.parquet': 'SELECT 1 AS n, 1 AS day', 'day=2.5/a.parquet': 'SELECT 2 AS n' });
  await expect(read(odd)).rejects.toThrow(`day=2.5/a.parquet, column "day": the folder's 2.5 cannot be kept exactly`);
});

test('an encrypted file is called that, wherever it is in the input', async () => {
  const input = await pair('1', '2');
  const path = join(input.uris[0], 'b.parquet');
  writeFileSync(path, readFileSync(path, 'latin1').replaceAll('PAR1', 'PARE'), 'latin1');
  await expect(read(input)).rejects.toThrow('b.parquet is an encrypted Parquet file');
  await expect(read({ uris: [path] })).rejects.toThrow('b.parquet is an encrypted Parquet file');
});
