import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { inSession, read } from './support.ts';

async function parquet(files) {
  const folder = tempFolder({});
  await inSession(async (session) => {
    for (const [name, query] of Object.entries(files)) await session.run(`COPY (${query}) TO '${join(folder, name)}'`);
  });
  return { uris: [folder] };
}

const both = { types: { Δ: 'BIGINT', δ: 'BIGINT' }, rows: [['1', '2']] };
const apart = {
  types: both.types,
  rows: [
    ['1', null],
    [null, '2'],
  ],
};

describe('only ASCII letters are folded, as in DuckDB', () => {
  it.each([
    ['CSV', { 'a.csv': 'Δ,δ\n1,2\n' }, both],
    ['CSV files', { 'a.csv': 'Δ\n1\n', 'b.csv': 'δ\n2\n' }, apart],
    ['JSON', { 'a.json': '{"Δ":1,"δ":2}' }, both],
    ['JSON records', { 'a.json': '{"Δ":1}\n{"δ":2}' }, apart],
  ])('keeps Δ and δ apart in %s', async (_, files, expected) => {
    expect(await read(files)).toMatchObject(expected);
    expect((await read(files, {}, { columns: ['δ'] })).rows).toEqual(expected.rows.map((row) => [row[1]]));
  });

  it('keeps them apart in Parquet, and names that differ in a space or an accent’s form', async () => {
    const one = await parquet({ 'a.parquet': 'SELECT 1::BIGINT AS Δ, 2::BIGINT AS δ' });
    expect(await read(one)).toMatchObject(both);
    const two = await parquet({ 'a.parquet': 'SELECT 1::BIGINT AS Δ', 'b.parquet': 'SELECT 2::BIGINT AS δ' });
    expect(await read(two)).toMatchObject(apart);
    const close = await read(await parquet({ 'a.parquet': 'SELECT 1 AS a, 2 AS "a ", 3 AS "\u00e9", 4 AS "e\u0301"' }));
    expect(Object.keys(close.types)).toEqual(['a', 'a ', '\u00e9', 'e\u0301']);
    expect(close.rows).toEqual([['1', '2', '3', '4']]);
  });

  it('keeps them apart in Hive folders, and a folder apart from a column', async () => {
    expect((await read({ 'Δ=1/δ=2/a.csv': 'n\n0\n' })).rows).toEqual([['0', '1', '2']]);
    expect(await read({ 'δ=2/a.csv': 'Δ\n1\n' })).toMatchObject(both);
  });

  it('declares a type for one of them only', async () => {
    for (const text of ['Δ,δ\n1,2\n', '{"Δ":1,"δ":2}']) {
      expect((await read(text, { types: 'Δ:text' })).types).toEqual({ Δ: 'VARCHAR', δ: 'BIGINT' });
      expect((await read(text, { columns: 'δ:int,Δ:text' })).rows).toEqual([['2', '1']]);
    }
  });
});
