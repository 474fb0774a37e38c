import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { FolderStore } from '../../shared/stores/folder-store.ts';
import { compare, write } from './parquet-files.ts';
import { oracle, RemoteStore, read } from './support.ts';

const WIDE = `SELECT range AS id, {'n': range, 'l': [range]} AS nested, range % 4096 < 2048 AS even,
  CAST(range // 2048 % 2 AS INTEGER) AS half, ${Array.from({ length: 18 }, (_, n) => `hash(range, ${n}) AS c${n}`)} FROM range(20480)`;

describe.each([
  ['in place', () => new FolderStore()],
  ['fetched', () => new RemoteStore()],
])('Parquet %s', (_, newStore) => {
  let wide;
  beforeAll(async () => {
    wide = await write({ "w[1]'s.parquet": WIDE, 'w1.txt.parquet': `${WIDE} LIMIT 0` });
  });

  test('is split by row group', async () => {
    const { rows, splits } = await read(wide, {}, { store: newStore(), splitSize: 64, columns: ['id', 'nested'] });
    expect(splits).toHaveLength(10);
    expect(rows).toEqual((await oracle(`SELECT id, nested FROM (${WIDE})`)).rows);
  });

  test('unites schemas as DuckDB does, also beyond the sample', async () => {
    const files = Array.from({ length: 40 }, (_, n) => [
      `k=${n % 2}/${n + 10}.parquet`,
      n === 6 ? "SELECT 'x' AS b, 2.5::DOUBLE AS A" : `SELECT ${n} AS a`,
    ]);
    const input = await write(Object.fromEntries(files));
    const { types, rows, rounds } = await read(input, {}, { store: newStore() });
    expect({ types, rows }).toEqual(await oracle(`FROM read_parquet('${input.uris[0]}/*/*', union_by_name = true)`));
    expect(rounds).toBe(2);
  });

  test('takes declared columns strictly, and ignores options for text', async () => {
    const input = await write({ 'id=0076/a.parquet': 'SELECT unnest([2, 2.5])::DOUBLE AS t' });
    const options = { columns: ['id', 't', 'absent'], allText: true, delimiter: ';', header: false, format: 'json' };
    expect((await read(input, options, { store: newStore() })).rows).toEqual([
      ['0076', '2.0', null],
      ['0076', '2.5', null],
    ]);
    await expect(read(input, { types: 't:int' }, { store: newStore() })).rejects.toThrow(
      /a\.parquet, row 2, column "t": "2\.5"/,
    );
    expect(await read(input, { types: 't:int', badRows: 'skip' }, { store: newStore() })).toMatchObject({
      rows: [['2', '0076']],
      bad: [{ line: 2 }],
    });
  });

  test('names a truncated or damaged file', async () => {
    const bytes = readFileSync(join(wide.uris[0], "w[1]'s.parquet"));
    const settings = { store: newStore(), name: 'bad.parquet' };
    await expect(read(bytes.subarray(0, -9), {}, settings)).rejects.toThrow(/bad\.parquet is truncated/);
    await expect(read(bytes.fill(255, 4, 5000), {}, settings)).rejects.toThrow(
      /bad\.parquet cannot be read as Parquet/,
    );
  });

  test('is not misled by columns named like those that DuckDB supplies', async () => {
    const query = 'SELECT 7 AS file_row_number, 9 AS file_index FROM range(5000)';
    const input = await write({ 'k=1/a.parquet': query, 'k=2/a.parquet': query });
    for (const splitSize of [64, 2 ** 27]) {
      const { rows } = await read(input, {}, { store: newStore(), splitSize });
      expect([rows.length, rows.at(-1)]).toEqual([10_000, ['7', '9', '2']]);
    }
  });

  test('notices a file that changes', async () => {
    const input = await write({ 'a.parquet': 'SELECT 1 AS a' });
    const afterPlan = () => writeFileSync(join(input.uris[0], 'a.parquet'), 'other');
    await expect(read(input, {}, { store: newStore(), afterPlan })).rejects.toThrow(/changed during the run/);
  });
});

test('only the needed columns and row groups are fetched', async () => {
  const input = await write({ 'w.parquet': WIDE });
  const { size } = statSync(join(input.uris[0], 'w.parquet'));
  const fetch = async (settings) => {
    const store = new RemoteStore();
    const { rows } = await read(input, {}, { store, ...settings });
    return { share: store.bytes / size, rows };
  };
  expect((await fetch({ columns: ['c3', 'c9'] })).share).toBeLessThan(0.13);
  expect((await fetch({ columns: [] })).rows).toHaveLength(20480);

  const last = await fetch({ filters: [compare('id', '>=', '18432')] });
  expect([last.rows.length, last.rows[0][0]]).toEqual([2048, '18432']);
  expect(last.share).toBeLessThan(0.13);

  const alternate = await fetch({ columns: ['id', 'half'], filters: [compare('half', '=', '1')] });
  expect(alternate.rows).toEqual((await oracle(`SELECT id, half FROM (${WIDE}) WHERE half = 1`)).rows);
});

test('statistics never drop a row that would pass', async () => {
  const input = await write({ 'a.parquet': "SELECT unnest(['10', '9']) AS s, unnest([1, 'nan'::DOUBLE]) AS d" });
  for (const filter of [compare('s', '=', '10'), compare('s', '=', "'9'"), compare('d', '>', '5')]) {
    expect((await read(input, {}, { store: new RemoteStore(), filters: [filter] })).rows).toHaveLength(2);
  }
});

test('a filter that DuckDB checks against Bloom filters finds its rows', async () => {
  const input = await write({
    'a.parquet': "SELECT 'k' || (range % 400) * 2 AS k, hash(range) AS pad FROM range(204800)",
  });
  const query = (sql) => `SELECT count(*) FROM (${sql}) WHERE k = 'k44'`;
  expect((await read(input, {}, { store: new RemoteStore(), columns: ['k'], query })).rows).toEqual([['512']]);
});
