import { beforeAll, expect, test } from 'vitest';
import { requireKnown, Unsupported } from '../../shared/plan/logical/unsupported.ts';
import { columnRef, select } from '../../shared/sql/build.ts';
import { fallbacksOf, SHUFFLED } from '../support/oracle.ts';
import { runSql } from '../support/run.ts';
import { smallTables } from './small-tables.ts';

let oracle;
beforeAll(async () => {
  oracle = await smallTables();
});

test.each([
  ['SELECT count(DISTINCT s COLLATE noaccent) FROM t', /whole table/],
  ['SELECT id, uid FROM t FULL JOIN u ON t.x < u.y', /no equality/],
  ['SELECT id FROM t ORDER BY id OFFSET 80', /OFFSET/],
  ['SELECT id FROM t ORDER BY id LIMIT 10%', /percentage/],
  ['SELECT id FROM t ORDER BY id LIMIT (SELECT count(*) FROM v)', /subquery/],
  ['SELECT id, (SELECT uid FROM u WHERE u.k = t.k ORDER BY y, uid LIMIT 1) FROM t', /correlated/],
  ['SELECT id, (SELECT count(*) FROM u WHERE u.k < t.k) FROM t', /correlated/],
  ['SELECT id, best FROM t, LATERAL (SELECT max(y) AS best FROM u WHERE u.k = t.k)', /LATERAL/],
  ['WITH RECURSIVE r(n) AS (SELECT min(k) FROM v UNION SELECT n + 1 FROM r JOIN v ON n = k) FROM r', /recursive/],
  ['SELECT * FROM v AS a CROSS JOIN v AS b RIGHT JOIN u ON a.k = u.k AND b.k = 0', /no equality/],
  ['SELECT k FROM t GROUP BY k HAVING EXISTS (FROM u WHERE uid > max(t.k) + 21)', /correlated/],
  ['SELECT id, label FROM t POSITIONAL JOIN v', /POSITIONAL/],
  ["FROM (SELECT k, s, x FROM t) PIVOT (sum(x) FOR s IN ('a', 'b'))", /PIVOT/],
  ['UNPIVOT (SELECT id, k, x FROM t) ON k, x', /PIVOT/],
  ['SELECT column_name, min, max, count FROM (SUMMARIZE v)', /SUMMARIZE/],
  ['SUMMARIZE SELECT label FROM v', /SUMMARIZE/],
  ['SELECT count(*) FROM (FROM t USING SAMPLE 10 ROWS)', /sample/],
  ['SELECT v, to_json(v) FROM v', /whole row/],
  ['SELECT id, nested.* FROM t', /\*/],
  ['SELECT unnest(nested), #1 FROM t', /positional/],
  ['SELECT id, unnest(nested) FROM t', /several columns/],
  ['SELECT DISTINCT k FROM t ORDER BY -k', /DISTINCT/],
  ['SELECT id FROM t LEFT JOIN v ON t.k = v.k AND v.k IN (SELECT k FROM u)', /subquery/],
  ["SELECT count(*) FROM (SELECT [s COLLATE nocase] AS l FROM t) WHERE l[1] = 'A'", /collated/],
  ['SELECT id + 00.50 FROM t; ', /syntax/],
])('%s is gathered, says why, and is still right', async (sql, reason) => {
  expect(fallbacksOf(await oracle.expectSame(sql, SHUFFLED)).join()).toMatch(reason);
});

test('only the part that needs it is gathered', async () => {
  const sql = `
    WITH ranked AS (SELECT k, median(k) OVER (ORDER BY sum(x)) AS place FROM t GROUP BY k)
    SELECT place, count(*) FROM u JOIN ranked USING (k) GROUP BY place`;
  const { stages } = await oracle.expectSame(sql, SHUFFLED);
  const gathered = stages.filter((stage) => stage.fallback);
  expect(gathered).toHaveLength(1);
  const [feeder] = gathered[0].reads.flatMap((read) => stages.filter((stage) => read.stages.includes(stage.id)));
  // The nine keys and NULL, not the ninety rows.
  expect(feeder).toMatchObject({ rows: 10, tasks: 3 });
  expect(stages.at(-1)).toMatchObject({ tasks: 3, fallback: null });
});

test('a block that falls back leaves unmentioned columns behind', async () => {
  const { stages } = await oracle.expectSame('SELECT id, (SELECT count(*) FROM u WHERE u.y < t.k) FROM t', SHUFFLED);
  const mapper = stages.find((stage) => stage.reads[0]?.input === 't');
  expect(mapper.sql).toContain('"k"');
  expect(mapper.sql).not.toMatch(/price|items/);
});

test('a gather that cannot fit is refused before its task starts', async () => {
  const limits = { memoryBytes: 2 ** 28, diskBytes: 2000 };
  const sql = 'SELECT *, median(x) OVER (ORDER BY id) FROM t';
  const error = await runSql(sql, { inputs: { t: oracle.inputs.t }, ...SHUFFLED }, { limits }).catch(
    (caught) => caught,
  );
  expect(error.message).toMatch(/one task, because a window function has no PARTITION BY.*cannot fit/);
  expect(error.record.stages.at(-1).tasksDone).toBe(0);
});

test('a field that the rules do not know is declined', () => {
  for (const node of [select([columnRef('a')]), columnRef('a')]) {
    expect(() => requireKnown(node)).not.toThrow();
    expect(() => requireKnown({ ...node, novelty: true })).toThrow(Unsupported);
  }
});
