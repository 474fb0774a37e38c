import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { defineJob } from 'pintail';
import { sql } from 'pintail/client';
import { readSheet } from 'read-excel-file/node';
import { expect, test } from 'vitest';
import { planSave } from '../../cli/save.ts';
import { createLocalRunner } from '../../client/local/runner.ts';
import { tempFolder } from '../support/folders.ts';

const home = tempFolder();
const folder = tempFolder({ 'in/t.csv': 'n,k\n1,x\n2,y\n' });
const at = (name) => join(folder, name);
const inputs = { t: at('in') };

test("a file's ending gives its format, and an input is never replaced", async () => {
  const result = await sql('FROM t', { home, inputs });
  for (const name of ['a.JSON', 'a.ndjson.gz', 'a.parquet', 'a.xlsx']) await result.save(at(name));
  const rows = [
    { n: 1, k: 'x' },
    { n: 2, k: 'y' },
  ];
  expect(JSON.parse(readFileSync(at('a.JSON'), 'utf8'))).toEqual(rows);
  expect(String(gunzipSync(readFileSync(at('a.ndjson.gz'))))).toBe('{"n":1,"k":"x"}\n{"n":2,"k":"y"}\n');
  expect(readFileSync(at('a.parquet'), 'latin1')).toMatch(/^PAR1/);
  expect(await readSheet(at('a.xlsx'))).toEqual([
    ['n', 'k'],
    [1, 'x'],
    [2, 'y'],
  ]);

  await expect(result.save(at('a.txt'))).rejects.toThrow(/no ending that gives a format/);
  await expect(result.save(at('in/t.csv'))).rejects.toThrow(/is read by the run/);
  expect(readFileSync(at('in/t.csv'), 'utf8')).toBe('n,k\n1,x\n2,y\n');
});

test('--save asks which table of several, before the run', async () => {
  const job = defineJob({ name: 'two', inputs: ['t'], tables: { a: 'FROM t', b: 'FROM a' } });
  const { runtime } = createLocalRunner({ home, loadJob: async () => job });
  const plan = (flags) => planSave(runtime, { job: 'two', inputs }, flags);
  await expect(plan({ save: at('x.csv') })).rejects.toThrow('The tables are: a, b.');
  expect((await plan({ save: `b=${at('x.csv')}` }))[0].keep).toEqual(['b']);
});
