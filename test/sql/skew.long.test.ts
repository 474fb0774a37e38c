/** Joins and groups in which one key has most of the rows. */
import { beforeAll, expect, test } from 'vitest';
import { createOracle, DIVIDED, fallbacksOf, SHUFFLED } from '../support/oracle.ts';
import { runSql } from '../support/run.ts';

const SIZED = { splitSize: 1, broadcastLimit: 0 };
const MERGED = { ...SIZED, runtime: { maxShufflePieces: 8 } };
const ROWS = 200_000;

let oracle;
beforeAll(async () => {
  oracle = await createOracle();
  const key = 'CASE WHEN i % 10 < 8 THEN 7 WHEN i % 100 < 99 THEN i % 3000 END';
  await oracle.addTable('hot', `SELECT i AS id, ${key} AS k FROM range(${ROWS}) AS r(i)`, 4);
  // The hot key is there three times. Some keys of each table are not in the other.
  const some = 'CASE WHEN i < 2 THEN 7 WHEN i > 2 THEN i * 2 - 1 END';
  await oracle.addTable('cold', `SELECT i AS n, ${some} AS k FROM range(2000) AS r(i)`, 2);
  await oracle.addTable('even', `SELECT i AS id, i % 3000 AS k FROM range(${ROWS}) AS r(i)`, 4);
});

const digest = (rows) => `SELECT count(*), sum(hash(a, b)) FROM (${rows}) AS pairs(a, b)`;
const joinsOf = ({ stages }) => stages.filter(({ name }) => name.includes('skew join'));

const MAIN = [
  'SELECT id, n FROM hot JOIN cold USING (k)',
  'SELECT id, n FROM cold LEFT JOIN hot ON hot.k = cold.k AND (id + n) % 50000 = 0',
  'SELECT k, count(*) FROM hot FULL JOIN cold USING (k) GROUP BY k',
];
const MORE = [
  'SELECT id, n FROM hot LEFT JOIN cold USING (k)',
  'SELECT id, n FROM hot RIGHT JOIN cold ON hot.k IS NOT DISTINCT FROM cold.k',
  'SELECT id, n FROM hot LEFT JOIN cold ON nullif(hot.k, 7) = cold.k',
  'SELECT k, sum(n) FROM hot JOIN cold USING (k) GROUP BY k',
  'SELECT id, total FROM hot JOIN (SELECT k, sum(n) AS total FROM cold GROUP BY k) USING (k)',
  'SELECT id, k FROM hot ANTI JOIN cold USING (k)',
  'SELECT n, k FROM cold WHERE NOT EXISTS (FROM hot WHERE hot.k = cold.k AND id = n * 99999 + 9 * (k % 7))',
  'SELECT id, n FROM hot ASOF FULL JOIN cold ON hot.k = cold.k AND id >= n * 100',
];

test.each([...MAIN, ...MORE])('%s', async (sql) => {
  for (const tuning of MAIN.includes(sql) ? [SIZED, DIVIDED, MERGED] : [SHUFFLED]) {
    const record = await oracle.expectSame(digest(sql), tuning);
    expect(fallbacksOf(record)).toEqual([]);
    expect(joinsOf(record)).not.toEqual([]);
  }
});

test('the slices of IN still know that the subquery has a NULL', async () => {
  const { stages } = await oracle.expectSame(digest('SELECT id, k IN (SELECT k FROM cold) FROM hot'), SHUFFLED);
  expect(stages.find(({ name }) => name.includes('subquery')).tasks).toBeGreaterThan(3);
});

test('no task gets most of the hot key', async () => {
  const record = await oracle.expectSame(digest('SELECT DISTINCT id, 1 FROM hot JOIN cold USING (k)'), SIZED);
  const [{ taskRecords, rows }] = joinsOf(record);
  expect(Math.max(...taskRecords.map((task) => task.rows))).toBeLessThan(rows * 0.6);
});

test('a key that is hot on both sides makes a grid', async () => {
  // Few rows, so that there are few pairs, but wide ones.
  const side = (rest) => `(SELECT id, k, ${rest} FROM hot WHERE id % 40 < 2 OR k <> 7 AND id < 900)`;
  const wide = Array.from({ length: 24 }, (_, index) => `id + ${index} AS c${index}`).join(', ');
  const sql = `SELECT count(*), sum(hash(*COLUMNS(*))) FROM ${side(wide)} AS a FULL JOIN ${side(wide)} AS b ON a.k = b.k AND a.id - b.id = 41`;
  const [join] = joinsOf(await oracle.expectSame(sql, SHUFFLED));
  expect(join.tasks).toBeGreaterThanOrEqual(2 + 4);
});

test('an ASOF join whose right side has a hot key is cut by time', async () => {
  const sql = 'SELECT id, n FROM cold ASOF LEFT JOIN hot ON hot.k = cold.k AND n * 40009 > id';
  const { stages } = await oracle.expectSame(digest(sql), SHUFFLED);
  expect(stages.find(({ name }) => name.includes('asof join')).tasks).toBe(3);
});

test('the distinct values of a hot group are spread', async () => {
  const sql = `SELECT nullif(k, 7), count(DISTINCT id // 3), sum(DISTINCT id % 999) FILTER (WHERE id > 5000 AND k > 2), first(id), count(*)
    FROM hot GROUP BY 1`;
  for (const tuning of [SIZED, DIVIDED]) {
    const { stages } = await oracle.expectSame(sql, tuning);
    const counting = stages.filter(({ name }) => name.endsWith(': distinct, partial aggregate'));
    expect(counting).toHaveLength(2);
    expect(Math.max(...counting.map(({ tasks }) => tasks))).toBeGreaterThan(1);
  }
});

test('a sort key with most of the rows is cut into even ranges', async () => {
  const some = 'FROM hot WHERE id % 37 = 0';
  for (const sql of [`SELECT k ${some} ORDER BY k`, `SELECT k, row_number() OVER (ORDER BY k) ${some}`]) {
    const { stages } = await oracle.expectSame(sql, SHUFFLED, { ordered: !sql.includes('OVER') });
    const { taskRecords, rows } = stages.at(-1);
    expect(Math.max(...taskRecords.map((task) => task.rows))).toBeLessThan(rows * 0.45);
  }
});

test('approximate aggregates of many rows are exact, and keep their types', async () => {
  const sql = `SELECT approx_quantile(id::UINTEGER, 0.25) AS a, approx_quantile(id / 4, [0.5]) AS b, approx_top_k(k, 1) AS c,
    (SELECT q50 FROM (SUMMARIZE hot) WHERE column_name = 'id') AS d FROM hot`;
  const { record, rows } = await runSql(sql, { inputs: { hot: oracle.inputs.hot }, ...SHUFFLED });
  expect(await rows()).toEqual([{ a: ROWS / 4 - 1, b: [(ROWS / 2 - 1) / 4], c: [7], d: String(ROWS / 2 - 1) }]);
  expect(fallbacksOf(record)).toEqual([]);
});

test('even buckets are left whole', async () => {
  expect(joinsOf(await oracle.expectSame(digest('SELECT id, n FROM even JOIN cold USING (k)'), SHUFFLED))).toEqual([]);
});
