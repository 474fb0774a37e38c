import fc from 'fast-check';
import { test } from 'vitest';
import { createOracle } from '../support/oracle.ts';
import { query, table, tuning } from './generators.ts';

// PINTAIL_SEED and PINTAIL_RUNS widen the search.
const seed = Number(process.env.PINTAIL_SEED ?? 1);
const numRuns = Number(process.env.PINTAIL_RUNS ?? (process.env.PINTAIL_LONG ? 120 : 25));

test('random queries over random tables agree with one DuckDB process', { timeout: numRuns * 5000 }, async () => {
  const oracle = await createOracle();
  const property = fc.asyncProperty(
    fc.tuple(table, table, table),
    query,
    tuning,
    fc.boolean(),
    async (tables, sql, settings, ordered) => {
      for (const [index, name] of ['a', 'b', 'c'].entries())
        await oracle.addTable(name, tables[index], 3 - (index % 2));
      await oracle.expectSame(ordered ? `FROM (${sql}) ORDER BY s DESC, k NULLS FIRST, v` : sql, settings, { ordered });
    },
  );
  await fc.assert(property, { seed, numRuns, endOnFailure: true, includeErrorInReport: true });
});
