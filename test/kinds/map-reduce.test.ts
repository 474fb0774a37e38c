import fc from 'fast-check';
import { defineJob, mapReduce } from 'pintail';
import { expect, test } from 'vitest';
import { decode, encodeKey, encodeValue } from '../../shared/operators/map-reduce/pairs.ts';
import { reducePairs } from '../../shared/operators/map-reduce/reduce.ts';
import { withSession } from '../../shared/sql/session.ts';
import { tempFolder } from '../support/folders.ts';
import { runJob } from '../support/run.ts';

const ids = Array.from({ length: 6000 }, (_, id) => id);
const t = tempFolder({ 't.csv': `id,word\n${ids.map((id) => `${id},w${id % 7}\n`).join('')}` });
const counting = {
  from: 't',
  map: ({ word }) => [[word, 1]],
  reduce: (word, ones) => ({ word, n: [...ones].length }),
  columns: { word: 'VARCHAR', n: 'INTEGER' },
};

async function rowsOf(definition, request = {}, sql = 'FROM made ORDER BY ALL') {
  const tables = { made: mapReduce({ ...counting, ...definition }), result: sql };
  const job = defineJob({ name: 'pairs', inputs: ['t'], tables, outputs: ['result'] });
  return (await runJob(job, { inputs: { t }, ...request })).rows();
}

test.each([
  ['one task', {}, undefined],
  ['many tasks', { splitSize: 20_000, partitions: 3 }, undefined],
  [
    'a combine that changes its argument',
    { splitSize: 20_000 },
    (a, b) => Object.assign(a, { ids: [...a.ids, ...b.ids] }),
  ],
])('equal keys meet, and values keep their order, with %s', async (_, request, combine) => {
  const reused = { ids: [] };
  const definition = {
    *map({ id }) {
      reused.ids[0] = id;
      yield [id < 3000 ? { rest: id % 5, zero: 0 } : { zero: -0, rest: id % 5 }, reused];
    },
    combine,
    reduce: ({ rest }, values) => ({ rest, ids: [...values].flatMap((value) => value.ids) }),
    columns: { rest: 'INTEGER', ids: 'INTEGER[]' },
  };
  expect(await rowsOf(definition, request)).toEqual(
    [0, 1, 2, 3, 4].map((rest) => ({ rest, ids: ids.filter((id) => id % 5 === rest) })),
  );
});

test('reads a query, and is joined and filtered like any table', async () => {
  const sql = "SELECT word, n, count(*) AS joined FROM made JOIN t USING (word) WHERE word = 'w0' GROUP BY ALL";
  const request = { splitSize: 30_000, broadcastLimit: 0 };
  expect(await rowsOf({ from: 'FROM t WHERE id < 70' }, request, sql)).toEqual([{ word: 'w0', n: 10, joined: 858 }]);
  expect(await rowsOf({ map: () => undefined })).toEqual([]);
});

test('awkward text survives, and reduce may leave values unread or give many rows', async () => {
  const keys = ['', ' a ', 'tab\tline\r\n"quote"\\', '\0', '\u2028😀', 'NULL', 'é'.repeat(1_500_000)];
  const definition = {
    map: ({ id }) => (id < 2 ? keys.map((key) => [key, id]) : []),
    reduce: (key, [first]) => [first, 9].map((n) => ({ word: `${keys.indexOf(key)}`, n })),
  };
  expect(await rowsOf(definition)).toEqual(keys.flatMap((_, i) => [0, 9].map((n) => ({ word: `${i}`, n }))));
});

test('a key that is larger than memory streams, in order', async () => {
  const limits = { memoryBytes: 200e6, diskBytes: 4e9 };
  const reduce = (_, values) => {
    const before = process.memoryUsage().heapUsed;
    let n = 0;
    for (const value of values) if (Number.parseInt(value, 10) === n) n++;
    return { n, streamed: process.memoryUsage().heapUsed - before < limits.memoryBytes / 2 };
  };
  const columns = { n: 'INTEGER', streamed: 'BOOLEAN' };
  const code = { job: { name: 'large' }, mapReduce: () => ({ reduce, columns }) };
  const made = Object.entries(columns).map(([name, type]) => ({ name, type }));
  await withSession({ tempFolder: tempFolder(), limits }, async (session) => {
    const file = session.path('.parquet');
    await session.run(
      `COPY (SELECT '1' AS key, '"' || range || repeat('x', 200) || '"' AS value FROM range(1200000)) TO '${file}'`,
    );
    await reducePairs({ session, code }, { table: 't', made }, `FROM '${file}'`, 'reduced');
    expect(await session.rows('FROM reduced')).toEqual([{ n: 1_200_000, streamed: true }]);
  });
});

test('an undeclared row has plain JavaScript values', async () => {
  const seen = [];
  const from =
    "SELECT 1::BIGINT AS n, 1.10 AS d, DATE '2020-01-02' AS day, {a: [NULL, 2]} AS s, MAP {'k': 1} AS m, NULL AS z";
  await rowsOf({ from, map: (row) => void seen.push(row) });
  expect(seen).toEqual([{ n: 1, d: 1.1, day: '2020-01-02', s: { a: [null, 2] }, m: new Map([['k', 1]]), z: null }]);
});

test('an exception names the job, the function and the row, and is not retried', async () => {
  let calls = 0;
  const map = ({ id }) => {
    if (id === 4321) throw new RangeError(`bad id, call ${++calls}`);
  };
  await expect(rowsOf({ map })).rejects.toThrow(
    "Job pairs, map of made: RangeError: bad id, call 1\n  at the row { id: 4321, word: 'w2' }",
  );
  expect(calls).toBe(1);
});

test.each([
  [{ map: ({ word }) => [word, 1] }, /map of made: 'w0' is not a pair/],
  [{ map: ({ wrod }) => [[wrod, 1]] }, /a key is undefined/],
  [{ map: () => [[1, new URL('file:///')]] }, /cannot be part of a value/],
  [{ combine: () => undefined }, /combine of made: it gave undefined.*\n {2}for the key 'w0', at the row \{ id: 7,/],
  [
    { reduce: (word) => ({ word, n: '1' }) },
    /reduce of made: column "n": '1' does not fit INTEGER.*\n {2}for the key 'w/,
  ],
  [{ reduce: (word) => ({ word }) }, /lacks "n"/],
  [{ reduce: (word, ones) => ({ word, n: [...ones, ...ones].length }) }, /only once/],
  [{ from: 'SELECT 9007199254740993 AS id' }, /column "id": 9007199254740993 is too large/],
  [{ from: 'SELECT 0.12345678901234567891 AS d' }, /too many digits/],
  [{ from: 'SELECT 2.6 AS x', reads: { x: 'INTEGER' } }, /has "x" as INTEGER, but it is DECIMAL\(2,1\)/],
  [{ reads: { wrod: 'VARCHAR' } }, /no such column. The columns are: id, word/],
])('mistake %# gets a clear error: $1', async (definition, message) => {
  await expect(rowsOf(definition)).rejects.toThrow(message);
});

test('any plain data comes through the shuffle as it was', () => {
  const kinds = { withBigInt: true, withDate: true, withMap: true, withSet: true, stringUnit: 'binary' };
  const property = fc.property(fc.array(fc.anything(kinds)), (value) => {
    expect(encodeValue(value)).not.toMatch(/[\t\r\n]/);
    expect(decode(encodeValue(value))).toEqual(value);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('keys of different types stay apart', () => {
  const keys = [1, '1', 1n, [1], new Date(1), null, 'null', Number.NaN, 'NaN', ['number', 'NaN'], true, 'true', {}, []];
  expect(new Set(keys.map(encodeKey)).size).toBe(keys.length);
});
