import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { runSql } from '../support/run.ts';
import { lines, MANY } from './support.ts';

const run = (sql, files, request = {}) => runSql(sql, { inputs: { t: tempFolder(files) }, ...request });

test('a run widens a column, and reads a file whole when a cut falls inside quotes', async () => {
  const inner = lines(80_000, () => 'oops,x');
  const content = `n,note\n${lines(MANY, () => '1,some note')}2,"${inner}"\n0.5,last\n`;
  const { rows, record } = await run(
    'SELECT count(*) AS rows, sum(n) AS total FROM t',
    { 'a.csv': content },
    { splitSize: '200KB' },
  );
  expect(await rows()).toEqual([{ rows: MANY + 2, total: MANY + 2.5 }]);
  expect(record.inputs[0].guesses).toContainEqual(expect.stringMatching(/read in one piece: .*a\.csv/));
});

test('a query may use a key, or a column, that is empty in the sample', async () => {
  const content = `${lines(MANY, () => '{"a":1,"b":null}')}{"a":1,"b":2,"late":2.5}\n`;
  const { rows } = await run('SELECT sum(b) AS b, sum(late) AS late FROM t', { 'a.jsonl': content });
  expect(await rows()).toEqual([{ b: 2, late: 2.5 }]);
});

test('bad rows fail a run, or are counted and kept', async () => {
  const files = { 'a.csv': `n,k\n${lines(20, (n) => `${n},x`)}1:32.5,y\n5\n` };
  const request = (options) => ({ splitSize: 40, options: { t: { types: 'n:int', ...options } } });
  await expect(run('SELECT sum(n) FROM t', files, request())).rejects.toThrow(/a\.csv, line 22, column "n": "1:32\.5"/);

  const { rows, record } = await run('SELECT sum(n) AS total FROM t', files, request({ badRows: 'skip' }));
  expect([await rows(), record.inputs[0].badRows]).toEqual([[{ total: 190 }], 2]);
  const aside = record.inputs[0].badRowFiles.flatMap((file) => readFileSync(file, 'utf8').trim().split('\n'));
  expect(aside.map((line) => JSON.parse(line).line)).toEqual([22, 23]);
});

describe("when a query's own cast fails", () => {
  const sum = 'SELECT sum(code::INTEGER) FROM t';
  const options = { t: { allText: true } };
  const csv = `note,code\n${lines(3000, (n) => `"4x\nagain",${n}`)}last,4x\n`;

  test.each([undefined, '8KB'])('the error tells where the value is, with splits of %s', async (splitSize) => {
    await expect(run(sum, { 'a.csv': 'note,code\nx,1\n', 'b.csv': csv }, { options, splitSize })).rejects.toThrow(
      /'4x'[\s\S]*\nThat value is in \S+b\.csv, line 6,002, column "code"\.$/,
    );
  });

  test('it does so in JSON too', async () => {
    const json = JSON.stringify([{ code: '1' }, { code: '4x' }], null, 2);
    await expect(run(sum, { 'a.json': json })).rejects.toThrow(/a\.json, line 5, column "code"/);
  });

  test('the error names the files if the query had changed the value', async () => {
    const sql = 'SELECT sum(upper(code)::INTEGER) FROM t';
    await expect(run(sql, { 'a.csv': csv, 'b.csv': csv }, { options })).rejects.toThrow(
      /The task was reading 2 files, from \S+a\.csv to \S+b\.csv\.$/,
    );
  });
});

test('empty files are named among the notes', async () => {
  const { record } = await run('FROM t', { 'a.csv': 'n\n1\n', 'b.csv': '', 'c.csv': '' });
  expect(record.inputs[0].guesses).toContainEqual(expect.stringMatching(/^2 files are empty.*b\.csv$/));
});
