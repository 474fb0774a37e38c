import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { pintail, startPintail } from '../support/run.ts';

const cwd = tempFolder({
  'a.csv': 'city,amount\nOslo,5\nLima,7\n',
  'b.csv': 'city,amount\nOslo,10\n',
  'totals.sql': '\uFEFF-- By city\r\nSELECT city, sum(amount) AS total FROM sales GROUP BY city ORDER BY city;\r\n',
});
const sales = ['--input', 'sales=a.csv', '--input', 'sales=b.csv'];
const sql = (...args) => pintail(['sql', ...args], { cwd });
const report = (name) => JSON.parse(readFileSync(join(cwd, name), 'utf8'));

describe.concurrent('sql', () => {
  test('prints a table on standard output alone, and reports its stages', async () => {
    const { status, stdout, stderr } = await sql(
      'totals.sql',
      ...sales,
      '--partitions',
      '3',
      '--split-size',
      '16',
      '--report',
      'r/1.json',
    );
    expect(stdout).toBe('city  total\n────  ─────\nLima      7\nOslo     15\n');
    expect(stderr).toMatch(/Run \S+ succeeded/);
    expect(status).toBe(0);
    expect(report('r/1.json').stages.map(({ tasks }) => tasks)).toContain(3);
  });

  test('prints exact JSON, with parameters as values', async () => {
    const query = `-- a comment\nSELECT 9007199254740993::HUGEINT AS n, DATE '2020-02-29' AS d, $text AS t`;
    const { stdout, stderr } = await sql(query, '--param', "text=a='b", '--format', 'jsonl', '--quiet');
    expect(stdout).toBe(`{"n":9007199254740993,"d":"2020-02-29","t":"a='b"}\n`);
    expect(stderr).toBe('');
  });

  test('shows control characters, and does not send them', async () => {
    const { stdout } = await sql(`SELECT chr(27) || '[2J' || chr(10) AS "x\x07", '東京' AS w, NULL AS z`);
    expect(stdout.split('\n')).toEqual([
      expect.stringMatching(/^x\\u0007 {6}w {5} *z$/),
      expect.any(String),
      '\\u001b[2J\\n  東京  NULL',
      '',
    ]);
  });

  test('reads standard input and a file named in the query, and saves one file', async () => {
    const query = `SELECT city, amount * rate AS paid FROM 'a.csv' JOIN rates USING (city) ORDER BY city`;
    const options = { cwd, stdin: 'city;rate\nOslo;2\nLima;3\n' };
    const { status, stdout } = await pintail(['sql', query, '-i', 'rates=-', '--save', 'saved/paid.csv'], options);
    expect([status, stdout]).toEqual([0, '']);
    expect(readFileSync(join(cwd, 'saved/paid.csv'), 'utf8')).toBe('city,paid\nLima,21\nOslo,10\n');
  });

  test('says that a table is empty', async () => {
    const { status, stdout, stderr } = await sql('FROM sales WHERE amount < 0', ...sales, '--format', 'json');
    expect([status, JSON.parse(stdout)]).toEqual([0, []]);
    expect(stderr).toContain('Table result has no rows.');
  });

  test('stops quietly when its reader does', async () => {
    const { child, ended } = startPintail(['sql', 'FROM range(300000)', '--quiet']);
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await ended).toMatchObject({ status: 0, stderr: '' });
  });

  test('writes Hive folders, and then prints nothing', async () => {
    const { stdout, stderr } = await sql(
      'FROM sales',
      ...sales,
      '--out',
      'out',
      '--out-format',
      'csv',
      '--partition-by',
      'city',
      '--single-file',
    );
    const folder = join(cwd, 'out/result/city=Oslo');
    expect(readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual(['amount\n5\n10\n']);
    expect(stdout).toBe('');
    expect(stderr).toContain(`Wrote 3 rows to ${cwd}/out/result`);
  });

  test('a failed run exits with 1, names the cause, and is reported', async () => {
    const { status, stdout, stderr } = await sql('SELECT city::INT FROM sales', ...sales, '--report', 'failed.json');
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(/error: .*'Oslo'/s);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(report('failed.json').status).toBe('failed');
  });

  test.each([
    [['sql'], /missing required argument/],
    [['sql', 'SELECT 1', '--partitions', '0'], /from 1 to 4,096/],
    [['sql', 'SELECT 1', '--input', '*.csv'], /NAME=URI/],
    [['run', 'no-such-job'], /no bundled job "no-such-job"/],
  ])('%j is wrong usage', async (args, message) => {
    expect(await pintail(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
  });

  test('explain shows the plan and keeps no run', async () => {
    const home = tempFolder();
    const { stdout } = await pintail(['explain', 'sql', 'totals.sql', ...sales, '--partitions', '3'], { cwd, home });
    expect(stdout).toMatch(/Input sales {2}2 files.*city VARCHAR, amount BIGINT.*3 reducers.*Table result/s);
    expect(readdirSync(home)).toEqual([]);
  });
});

test('an input whose only file is empty gets a warning, even with --quiet', async () => {
  const cwd = tempFolder({ 'a.csv': '' });
  const args = ['sql', 'SELECT count(*) AS n FROM t', '-i', 't=a.csv', '--option', 't.columns=a,b', '-q', '-f', 'csv'];
  expect(await pintail(args, { cwd })).toMatchObject({
    status: 0,
    stdout: 'n\n0\n',
    stderr: 'warning: input t: its file is empty\n',
  });
});
