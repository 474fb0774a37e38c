import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ADAPTIVE, createOracle, DIVIDED, fallbacksOf, SHUFFLED } from '../support/oracle.ts';
import { query, TABLES } from './whole-table-forms.ts';

// PINTAIL_SEED and PINTAIL_RUNS widen the search.
const seed = Number(process.env.PINTAIL_SEED ?? 1);
const numRuns = Number(process.env.PINTAIL_RUNS ?? (process.env.PINTAIL_LONG ? 40 : 4));

const tuning = fc.constantFrom(SHUFFLED, SHUFFLED, { ...SHUFFLED, partitions: 7 }, DIVIDED, ADAPTIVE);

test('random windows, aggregates and joins with no key are spread, and right', {
  timeout: numRuns * 20_000,
}, async () => {
  const oracle = await createOracle();
  for (const [name, rows] of Object.entries(TABLES)) await oracle.addTable(name, rows);
  const property = fc.asyncProperty(query, tuning, async (sql, settings) => {
    expect(fallbacksOf(await oracle.expectSame(sql, settings)), sql).toEqual([]);
  });
  await fc.assert(property, { seed, numRuns, endOnFailure: true, includeErrorInReport: true });
});
