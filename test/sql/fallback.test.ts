import { beforeAll, expect, test } from 'vitest';
import { requireKnown, Unsupported } from '../../shared/plan/logical/unsupported.ts';
import { columnRef, select } from '../../shared/sql/build.ts';
import { tempFolder } from '../support/folders.ts';
import { SHUFFLED } from '../support/oracle.ts';
import { runSql } from '../support/run.ts';
import { smallTables } from './small-tables.ts';

let oracle;
beforeAll(async () => {
  oracle = await smallTables();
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
  const { stages } = await oracle.expectSame('SELECT k, alias(id) FROM t', SHUFFLED);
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

test('a query that runs as written finds a table by its qualified name', async () => {
  const shop = tempFolder({ 'sales.csv': 'sold\n3\n' });
  const { rows } = await runSql('SELECT (shop.sales.sold + 00.50)::DOUBLE AS n FROM shop.sales', {
    inputs: { 'shop.sales': shop },
  });
  expect(await rows()).toEqual([{ n: 3.5 }]);
});
