/** Every case in `corpus/` against one DuckDB process. `-t subqueries.sql` runs one file. */
import { beforeAll, describe, expect, test } from 'vitest';
import { ADAPTIVE, BROADCAST, DIVIDED, fallbacksOf, SHUFFLED, UNSPLIT } from '../support/oracle.ts';
import { readCorpus } from './corpus.ts';
import { smallTables } from './small-tables.ts';

/** `npm test` shuffles everything, and `npm run test:long` takes the other ways. */
const TUNINGS = process.env.PINTAIL_LONG ? [BROADCAST, ADAPTIVE, UNSPLIT, DIVIDED] : [SHUFFLED];

describe.each(readCorpus().map((part) => [part.file, part]))('%s', (_, { tables, cases }) => {
  let oracle;
  beforeAll(async () => {
    oracle = await smallTables();
    for (const { name, query } of tables) await oracle.addTable(name, query);
  });

  test.each(cases.map((one) => [one.sql.replace(/\s+/g, ' '), one]))('%s', async (_, one) => {
    const { sql, ordered, gathered, error } = one;
    for (const tuning of TUNINGS) {
      if (error) {
        await oracle.expectSameError(sql, tuning, error);
        continue;
      }
      const reasons = fallbacksOf(await oracle.expectSame(sql, tuning, { ordered }));
      if (!gathered) expect(reasons).toEqual([]);
      // A broadcast, or an input of one split, may spare a step its gather.
      else if (tuning === SHUFFLED) expect(reasons.join()).toMatch(gathered);
    }
  });
});
