import { beforeAll, describe, expect, test } from 'vitest';
import { fallbacksOf, SHUFFLED } from '../support/oracle.ts';
import { readCorpus } from './corpus.ts';
import { smallTables } from './small-tables.ts';

/** Runs the cases in `corpus/` against one DuckDB process, each under the settings that its place in its file gets. */
export function testCorpus(tuningsAt) {
  describe.each(readCorpus().map((part) => [part.file, part]))('%s', (_, { tables, cases }) => {
    let oracle;
    beforeAll(async () => {
      oracle = await smallTables();
      for (const { name, query } of tables) await oracle.addTable(name, query);
    });

    const runs = cases.flatMap((one, index) =>
      tuningsAt(index).map((tuning) => [one.sql.replace(/\s+/g, ' '), tuning, one]),
    );
    test.each(runs)('%s, with %j', async (_, tuning, { sql, ordered, gathered, error }) => {
      if (error) return oracle.expectSameError(sql, tuning, error);
      const reasons = fallbacksOf(await oracle.expectSame(sql, tuning, { ordered }));
      if (!gathered) expect(reasons).toEqual([]);
      // A broadcast, or an input of one split, may spare a step its gather.
      else if (tuning === SHUFFLED) expect(reasons.join()).toMatch(gathered);
    });
  });
}
