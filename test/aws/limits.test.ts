import { expect, test } from 'vitest';
import { readRun } from '../../shared/runs/read.ts';
import { execute, queryTable, stack, store, upload } from './support/stack.ts';

test('a mapper that outgrows its function is divided, and the run is priced', async () => {
  const ids = Array.from({ length: 2400 }, (_, index) => 10_000_000 + index);
  const t = await upload('data/limits', { 't.csv': `id\n${ids.join('\n')}\n` });
  const out = `${stack.home}/output/limits`;
  // Half of the rows make 1.4 GB of lists at once.
  const sql = 'SELECT CAST(sum(len(made)) AS INTEGER) AS n FROM (SELECT range(id, id + 150000) AS made FROM t)';
  const { name, error } = await execute({ sql, inputs: { t }, splitSize: 11_000, out, budget: 1 });
  expect(error).toBeNull();
  expect(await queryTable(`${out}/result`)).toEqual([{ n: 2400 * 150_000 }]);
  const { stages, cost } = await readRun({ store, home: stack.home }, name);
  expect(stages[0].tasks).toBeGreaterThan(2);
  expect(cost.dollars).toBeGreaterThan(0);
});
