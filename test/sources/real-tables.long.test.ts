/** Tables that Spark, Databricks, Athena and Iceberg's Java library wrote, with the rows that their projects' tests assert. */
import { expect, test } from 'vitest';
import { dataPath, describeWithData } from '../support/data.ts';
import { runSql } from '../support/run.ts';

const COUNT = 'count(*)';

async function value(table, expression, request = {}) {
  const { rows } = await runSql(`SELECT ${expression} AS v FROM t`, {
    inputs: { t: dataPath('tables', table) },
    ...request,
  });
  return (await rows())[0].v;
}

describeWithData('real tables', () => {
  test.each([
    ['delta/updates', 'list(id ORDER BY id)', [5, 7, 9]],
    ['delta/updates', 'sum(id)', 21],
    ['delta/escaped-partitions', 'list(x ORDER BY x)', ['A/A', 'B B']],
    ['delta/null-partition', 'list(k ORDER BY k)', ['A', null]],
    ['delta/checkpoint', COUNT, 11],
    ['delta/checkpoint-v2', COUNT, 44],
    ['delta/deletion-vector', 'list(value ORDER BY value)', [1, 2, 3, 4, 5, 6, 7, 8]],
    ['delta/deletion-vector', COUNT, 8],
    ['delta/column-mapping', '[count("Company Very Short"), count("Super Name")]', [5, 5]],
    ['delta/emptied', COUNT, 0],
    ['iceberg/athena', 'list(id ORDER BY id)', [1, 2]],
    ['iceberg/position-deletes', '[count(*), count(breed_name_length)]', [20, 20]],
    ['iceberg/renamed-column', '[count(*), max(id) FILTER (event_date IS NULL), count(event_date)]', [4, 3, 3]],
    ['iceberg/equality-deletes', 'list(id ORDER BY id)', [4, 5]],
    ['iceberg/equality-deletes', COUNT, 2],
    ['iceberg/evolved-partitions', "[count(*), max(user_id) FILTER (event_date = '2024-01-02')]", [6, 67890]],
  ])('%s: %s', async (table, expression, expected) => {
    expect(await value(table, expression)).toEqual(expected);
    expect(await value(table, expression, { splitSize: 300 })).toEqual(expected);
  });

  test('an earlier snapshot', async () => {
    expect(await value('iceberg/position-deletes', COUNT, { options: { t: { version: '7505300640432048841' } } })).toBe(
      21,
    );
  });

  test('an unknown reader feature is refused by name', async () => {
    await expect(value('delta/unknown-feature', COUNT)).rejects.toThrow(/reader feature "blahabl"/);
  });
});
