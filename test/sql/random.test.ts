import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createOracle, fallbacksOf } from '../support/oracle.ts';
import { randomCase } from './random-queries.ts';

// PINTAIL_SEED and PINTAIL_RUNS widen the search.
const { PINTAIL_SEED, PINTAIL_RUNS, PINTAIL_LONG } = process.env;
const seeds = PINTAIL_SEED ? [Number(PINTAIL_SEED)] : PINTAIL_LONG ? [11, 12, 13] : [1];
const numRuns = Number(PINTAIL_RUNS ?? (PINTAIL_LONG ? 30 : 15));

const MAX_GATHERED_SHARE = 0.1;
/** Joins of joins on a hot key can give millions of rows. Such a case is skipped, as is one that DuckDB has not implemented. */
const MAX_ROWS = 20_000;

test.each(seeds)(
  'random queries agree with one DuckDB process: seed %i',
  { timeout: numRuns * 20_000 },
  async (seed) => {
    const oracle = await createOracle();
    const gathered = [];
    const property = fc.asyncProperty(randomCase, async ({ tables, sql, ordered, tuning }) => {
      for (const [index, [name, rows]] of Object.entries(tables).entries())
        await oracle.addTable(name, rows, 3 - (index % 2));
      const rows = await oracle.connection.run(sql).then(
        (result) => result.rowCount,
        (error) => (error.message.startsWith('Not implemented') ? Infinity : Promise.reject(error)),
      );
      fc.pre(rows <= MAX_ROWS);
      const reasons = fallbacksOf(await oracle.expectSame(sql, tuning, { ordered }));
      if (reasons.length > 0) gathered.push(reasons.join());
    });
    await fc.assert(property, { seed, numRuns, unbiased: true, endOnFailure: true, includeErrorInReport: true });
    expect(gathered.length / numRuns, gathered.join('\n')).toBeLessThanOrEqual(MAX_GATHERED_SHARE);
  },
);
