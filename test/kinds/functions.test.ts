import { defineFunction, defineJob } from 'pintail';
import { expect, test } from 'vitest';
import { targetOf } from '../../shared/execute/code/to-sql.ts';
import { tempFolder } from '../support/folders.ts';
import { runJob } from '../support/run.ts';

async function query(functions, sql, request = {}) {
  const job = defineJob({
    name: 'calls',
    inputs: Object.keys(request.inputs ?? {}),
    functions,
    tables: { result: sql },
  });
  return (await runJob(job, request)).rows();
}

test('runs in filters, keys and aggregates on both sides of a shuffle', async () => {
  const lines = Array.from({ length: 600 }, (_, i) => `${i},${i % 3}:${10 + (i % 2)}\n`);
  const t = tempFolder({ 'laps.csv': `id,time\n${lines.join('')}` });
  const functions = {
    lapSeconds: defineFunction({
      args: ['VARCHAR'],
      returns: 'INTEGER',
      run: (text) => text.split(':').reduce((sum, part) => sum * 60 + Number(part), 0),
    }),
    tally: defineFunction({ args: ['BIGINT'], returns: 'VARCHAR', run: (count) => `${count + 1}!` }),
  };
  const sql =
    'SELECT lapSeconds(time) AS s, tally(sum(1)) AS n FROM t WHERE lapseconds(time) > 70 GROUP BY 1 ORDER BY 1';
  const request = { inputs: { t }, options: { t: { types: { time: 'VARCHAR' } } }, splitSize: 2000, partitions: 2 };
  expect(await query(functions, sql, request)).toEqual([71, 130, 131].map((s) => ({ s, n: '101!' })));
});

test('each type arrives as documented, and comes back unchanged', async () => {
  const cases = [
    ['BOOLEAN', 'true', true],
    ['INTEGER', '-7', -7],
    ['BIGINT', '9007199254740991', 2 ** 53 - 1],
    ['HUGEINT', `${2n ** 100n}`, 2n ** 100n],
    ['DOUBLE', "'nan'", Number.NaN],
    ['VARCHAR', "'añ😀'", 'añ😀'],
    ['BLOB', "'\\x00\\xFF'", Uint8Array.of(0, 255)],
    ['UUID', "'f0000000-0000-4000-8000-00000000000a'", 'f0000000-0000-4000-8000-00000000000a'],
    ['DATE', "'1969-02-28'", '1969-02-28'],
    ['TIME', "'13:05:00.25'", '13:05:00.25'],
    ['TIMESTAMP', "'1969-12-31 23:59:59.000001'", '1969-12-31T23:59:59.000001'],
    ['TIMESTAMPTZ', "'2024-03-01 01:00:00+02'", '2024-02-29T23:00:00Z'],
    ['BIGINT[]', '[1, NULL]', [1, null]],
    ['VARCHAR[][]', "[['a'], NULL, []]", [['a'], null, []]],
  ];
  const seen = [];
  const echo = ([type], i) => [`echo${i}`, defineFunction({ args: [type], returns: type, run: (x) => (seen[i] = x) })];
  const checks = cases.map(([type, sql], i) => `echo${i}((${sql})::${type}) IS NOT DISTINCT FROM (${sql})::${type}`);
  const rows = await query(Object.fromEntries(cases.map(echo)), `SELECT [${checks}] AS same`);
  expect(seen).toEqual(cases.map(([, , value]) => value));
  expect(rows).toEqual([{ same: cases.map(() => true) }]);
});

test('a NULL argument skips the call, unless the function accepts it', async () => {
  const definition = { args: ['VARCHAR'], returns: 'VARCHAR', run: (text) => String(text) };
  const functions = { plain: defineFunction(definition), eager: defineFunction({ ...definition, acceptsNull: true }) };
  expect(await query(functions, "SELECT plain(x) AS a, eager(x) AS b FROM (VALUES ('x'), (NULL)) t(x)")).toEqual([
    { a: 'x', b: 'x' },
    { a: null, b: 'null' },
  ]);
});

test.each([
  ['INTEGER', 2.5],
  ['INTEGER', 2 ** 31],
  ['BIGINT', 2 ** 53],
  ['BIGINT', '1'],
  ['DOUBLE', 1n],
  ['VARCHAR', 1],
  ['VARCHAR', '😀'[0]],
  ['DECIMAL(5,2)', 0.1 + 0.2],
  ['DECIMAL(5,2)', 1000],
  ['DATE', '2023-02-30'],
  ['DATE', new Date('2023-02-01T01:00:00Z')],
  ['TIMESTAMP', '2023-02-01T00:00:00.0000001'],
  ['INTEGER[]', [1, 'two']],
])('%s does not take %o', (type, value) => {
  expect(() => targetOf(type).convert(value)).toThrow(/does not fit/);
});

test.each([
  [-0.5, '-0.50'],
  ['999.990', '999.99'],
])('DECIMAL(5,2) takes %o', (value, text) => {
  expect(String(targetOf('DECIMAL(5,2)').convert(value))).toBe(text);
});

test.each([
  ['f(3)', /^Job calls, function f: TypeError: no #3 here\n {2}in the call f\(3\)$/],
  ['f(9007199254740993)', /9007199254740993 is too large .* HUGEINT/],
  ['f(2.5)', /No function matches/],
])('%s fails clearly', async (call, message) => {
  const run = (n) => {
    throw new TypeError(`no #${n} here`);
  };
  const f = defineFunction({ args: ['BIGINT'], returns: 'BIGINT', run });
  await expect(query({ f }, `SELECT ${call}`)).rejects.toThrow(message);
});

test.each(['sum', 'Hash', 'if', 'coalesce', 'unnest', 'range', 'select'])('cannot be called %s', async (name) => {
  const functions = { [name]: defineFunction({ args: ['DOUBLE'], returns: 'DOUBLE', run: (x) => x }) };
  await expect(query(functions, 'SELECT 1')).rejects.toThrow(/DuckDB already uses that name/);
});

test('a definition is checked where it is written', () => {
  expect(() => defineFunction({ args: ['string'], returns: 'DOUBLE', run: () => 1 })).toThrow(/one of BOOLEAN/);
  expect(() => defineFunction({ args: [], returns: 'DOUBLE', run: async () => 1 })).toThrow(/cannot be async/);
  expect(() => defineJob({ name: 'j', functions: { f: () => 1 }, tables: {} })).toThrow(/expected defineFunction/);
});
