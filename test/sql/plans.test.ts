/** What crosses a shuffle, and what does not. */
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { openPieces } from '../../shared/shuffle/read.ts';
import { writeBuckets } from '../../shared/shuffle/write.ts';
import { withSession } from '../../shared/sql/session.ts';
import { FolderStore } from '../../shared/stores/folder-store.ts';
import { tempFolder } from '../support/folders.ts';
import { createOracle, SHUFFLED } from '../support/oracle.ts';
import { runSql } from '../support/run.ts';

let oracle;
beforeAll(async () => {
  oracle = await createOracle();
  await oracle.addTable(
    'big',
    `SELECT i AS id, i % 100 AS k, i % 7 AS g, md5(i::VARCHAR) AS padding FROM range(60000) AS r(i)`,
    4,
  );
  await oracle.addTable(
    'other',
    `SELECT CAST(i AS INTEGER) AS id, md5(i::VARCHAR) AS note FROM range(20000) AS r(i)`,
    2,
  );
});

const modesOf = ({ stages }) => stages.flatMap((stage) => stage.reads.map((read) => read.mode));
const shufflesOf = ({ stages }) => stages.filter((stage) => stage.exchange.startsWith('shuffle'));
const mapperOf = ({ stages }, input) => stages.find((stage) => stage.reads.some((read) => read.input === input));

test('mappers filter, project and aggregate before the shuffle', async () => {
  const record = await oracle.expectSame(
    'SELECT * FROM (SELECT k, avg(id) FROM big GROUP BY k) WHERE k < 10',
    SHUFFLED,
  );
  expect(record.stages.map(({ role, tasks, rows }) => ({ role, tasks, rows }))).toEqual([
    { role: 'mapper', tasks: 4, rows: 4 * 10 },
    { role: 'reducer', tasks: 3, rows: 10 },
  ]);
  expect(record.stages[0].sql).not.toContain('padding');
});

test('rows that are partitioned on suitable keys stay where they are', async () => {
  const sql = `
    WITH numbered AS (SELECT *, row_number() OVER (PARTITION BY id % 50 ORDER BY id) AS n, id % 50 AS part FROM big)
    SELECT part, g, median(n), rank() OVER (PARTITION BY part ORDER BY g) FROM numbered GROUP BY part, g`;
  expect(shufflesOf(await oracle.expectSame(sql, SHUFFLED))).toHaveLength(1);
  const joined = 'SELECT other.id, count(*) FROM big JOIN other USING (id) WHERE k = 1 GROUP BY other.id';
  expect(shufflesOf(await oracle.expectSame(joined, SHUFFLED))).toHaveLength(2);
});

test('a CTE that is used twice is computed once', async () => {
  const sql = 'WITH c AS (SELECT k, sum(id) AS s FROM big GROUP BY k) SELECT k FROM c WHERE s > (SELECT avg(s) FROM c)';
  const { stages } = await oracle.expectSame(sql, SHUFFLED);
  expect(stages.filter((stage) => stage.role === 'mapper')).toHaveLength(1);
});

describe('a side is broadcast', () => {
  const tuning = { splitSize: 1, broadcastLimit: '20KB' };
  const joined = (type, where) =>
    `SELECT count(*), max(note) FROM big ${type} JOIN (SELECT id + 0 AS id, note FROM other WHERE ${where}) USING (id)`;

  test('when it is small after its filter, though its file is not', async () => {
    const record = await oracle.expectSame(joined('LEFT', 'id % 1000 = 0'), tuning);
    expect(modesOf(record)).toContain('broadcast');
    expect(mapperOf(record, 'big').rows).toBe(4);
  });

  test('when it was guessed the larger and turns out small', async () => {
    // The rows that are sampled pass the filter, and few others do.
    const record = await oracle.expectSame(
      `SELECT max(note), max(padding) FROM big JOIN other ON big.id = other.id % 50000
      WHERE length(padding) + big.id // 100 < 33 OR big.id BETWEEN 30000 AND 30100`,
      tuning,
    );
    const { reads } = record.stages.find((stage) => stage.name.includes('broadcast join'));
    expect(reads.find((read) => read.mode === 'broadcast').stages).toEqual([mapperOf(record, 'big').id]);
  });

  test('not when its filter keeps too much', async () => {
    expect(modesOf(await oracle.expectSame(joined('LEFT', 'id % 1000 <> 0'), tuning))).not.toContain('broadcast');
  });

  test.each(['RIGHT', 'FULL'])('not when a %s JOIN keeps its unmatched rows', async (type) => {
    const record = await oracle.expectSame(joined(type, 'id % 1000 = 0'), tuning);
    const { reads } = record.stages.find((stage) => stage.name.includes('join'));
    expect(reads.find((read) => read.stages?.includes(mapperOf(record, 'other').id)).mode).not.toBe('broadcast');
  });

  test('not when it was guessed small and turns out large', async () => {
    const sql = 'SELECT count(*) FROM big JOIN (SELECT unnest(range(50000)) AS id FROM other WHERE id = 1) USING (id)';
    expect(modesOf(await oracle.expectSame(sql, { splitSize: 1, broadcastLimit: '200KB' }))).not.toContain('broadcast');
  });
});

describe('when both sides of a join are shuffled', () => {
  const tuning = { splitSize: 1, broadcastLimit: '1KB' };
  const joined = (type, on) => `
    SELECT count(*), count(note), max(padding), max(note)
    FROM big AS a ${type} JOIN (SELECT id + 100 AS id, note FROM other) AS b ON ${on}`;
  const rowsMoved = async (sql) => mapperOf(await oracle.expectSame(sql, tuning), 'big').rows;

  test.each([
    ['whole numbers of two widths', (id) => id],
    ['negative decimals', (id) => `CAST(-0.01 * ${id} AS DECIMAL(12, 2))`],
    ['dates on both sides of year 1', (id) => `DATE '0030-01-01' - CAST(${id} AS INTEGER)`],
    ['instants', (id) => `TIMESTAMPTZ '1969-12-31 23:59:59.99Z' + to_microseconds(${id})`],
  ])('rows beyond the least and greatest key of the smaller stay behind: %s', async (_, key) => {
    expect(await rowsMoved(joined('INNER', `${key('a.id')} = ${key('b.id')}`))).toBe(20_000);
  });

  test.each([
    ['the join keeps them', 'LEFT', 'a.id = b.id'],
    ['NULL keys match', 'INNER', 'nullif(a.id, 50000) IS NOT DISTINCT FROM nullif(b.id, 200)'],
    [
      'the smaller side has an infinite key',
      'INNER',
      `DATE '2000-01-01' + a.id::INT = if(b.id = 200, 'infinity', TIMESTAMP '2000-01-01' + to_days(b.id))`,
    ],
  ])('they all move if %s', async (_, type, on) => {
    expect(await rowsMoved(joined(type, on))).toBe(60_000);
  });
});

test('reducers are sized by the bytes that the mappers wrote', async () => {
  const reducers = async (where) => {
    const sql = `SELECT max(n) FROM (SELECT count(padding) OVER (PARTITION BY -id) AS n FROM big WHERE ${where})`;
    return (await oracle.expectSame(sql, { splitSize: 1 })).stages[1].tasks;
  };
  expect(await reducers('id % 1000 = 0')).toBe(1);
  expect(await reducers('id % 1000 <> 0')).toBeGreaterThan(1);
});

test('a full sort deals the rows into even, ordered parts', async () => {
  const record = await oracle.expectSame('SELECT id FROM big ORDER BY padding DESC', SHUFFLED, { ordered: true });
  expect(record.tables[0].parts).toHaveLength(3);
  for (const { rows } of record.stages.at(-1).taskRecords) expect(rows).toBeGreaterThan(15_000);
});

test.each([
  ['counted first', 150, false],
  ['written as they come', 2, true],
])('rows keep their order in their buckets when they are %s', async (_, buckets, dense) => {
  // More rows than DuckDB would partition at a time, and more buckets than it would keep files open for.
  const rows = 'SELECT i FROM range(1200000) AS r(i)';
  const columns = [{ name: 'i', type: 'BIGINT' }];
  await withSession(
    { tempFolder: tempFolder(), limits: { memoryBytes: 2 ** 30, diskBytes: 2 ** 30 } },
    async (session) => {
      const { file, segments } = await writeBuckets(session, rows, {
        columns,
        bucket: `i % ${buckets}`,
        buckets,
        layout: { dense, sharedBytes: 0 },
      });
      const { sql } = await openPieces(
        { store: new FolderStore(), session },
        [{ uri: file, segments, whole: true }],
        columns,
      );
      const misplaced = `count(*) FILTER (previous <> i - ${buckets} AND previous % ${buckets} = i % ${buckets})`;
      const counts = await session.rows(
        `SELECT count(*) AS n, ${misplaced} AS misplaced FROM (SELECT i, lag(i) OVER () AS previous FROM (${sql}))`,
      );
      expect(counts).toEqual([{ n: '1200000', misplaced: '0' }]);
    },
  );
});

test('once few rows are left, the steps that follow run in one task', async () => {
  const sql =
    'SELECT n, sum(k), rank() OVER (PARTITION BY n % 2 ORDER BY n) FROM (SELECT k, count(*) + k % 5 AS n FROM big GROUP BY k) GROUP BY n ORDER BY n';
  const { stages } = await oracle.expectSame(sql, { splitSize: 1 }, { ordered: true });
  expect(stages.map(({ tasks, fallback }) => [tasks, fallback])).toEqual([
    [4, null],
    [1, null],
  ]);
});

describe('a dominant key', () => {
  const sql = (key) => `SELECT sum(n) FROM (SELECT rank() OVER (PARTITION BY ${key} ORDER BY id) AS n FROM big)`;

  test('is flagged in the run record, and even keys are not', async () => {
    expect((await oracle.expectSame(sql('CASE WHEN g = 0 THEN id END'), SHUFFLED)).stages[0].skew).toMatch(
      /^9\d% of the rows/,
    );
    expect((await oracle.expectSame(sql('id'), SHUFFLED)).stages[0].skew).toBeNull();
  });

  test('spills when it is larger than memory', async () => {
    await oracle.addTable('skewed', `SELECT i, CASE WHEN i % 100 = 0 THEN i END AS k FROM range(1500000) AS r(i)`, 12);
    const sorted = `SELECT count(*) AS n, max(r) AS r FROM (
      SELECT row_number() OVER (PARTITION BY k ORDER BY lpad(i::VARCHAR, 100, '-') DESC) AS r FROM skewed)`;
    const limits = { memoryBytes: 160 * 2 ** 20, diskBytes: 2 ** 32 };
    const request = { inputs: { skewed: oracle.inputs.skewed }, ...SHUFFLED };

    const { rows, record } = await runSql(sorted, request, { limits });
    expect(await rows()).toEqual([{ n: 1_500_000, r: 1_485_000 }]);
    expect(Math.max(...record.stages[1].taskRecords.map((task) => task.spilledBytes))).toBeGreaterThan(0);
  });
});

test('random() neither loses nor doubles rows when every task runs twice at once', async () => {
  const sql = `
    WITH drawn AS (SELECT id, random() AS r FROM other)
    SELECT count(*) AS n, count(DISTINCT id) AS ids, bool_and(same) AS same FROM (
      SELECT a.id, a.r = b.r AS same, count(*) OVER (PARTITION BY floor(random() * 10)) AS peers
      FROM drawn AS a JOIN drawn AS b USING (id) QUALIFY peers > 0 ORDER BY random())`;
  const twice = (invoke) => async (event) => (await Promise.all([invoke(event), invoke(event)]))[0];
  const intercept = (functions) => ({
    ...functions,
    Mapper: twice(functions.Mapper),
    Reducer: twice(functions.Reducer),
  });
  // The record names only the attempt that won, which can be the first of every task. A lost claim shows the other.
  const store = new FolderStore();
  const claim = vi.spyOn(store, 'claim');
  const { rows } = await runSql(sql, { inputs: { other: oracle.inputs.other }, ...SHUFFLED }, { intercept, store });
  expect(await rows()).toEqual([{ n: 20_000, ids: 20_000, same: true }]);
  const lost = claim.mock.calls.filter((_, call) => claim.mock.settledResults[call].value === false);
  expect(lost.filter(([uri]) => uri.includes('/manifests/'))).not.toEqual([]);
});
