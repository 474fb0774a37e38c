import { beforeAll, describe, test } from 'vitest';
import { ADAPTIVE, SHUFFLED } from '../support/oracle.ts';
import { expectDistributedAndRight, QUERIES, tpchTables } from './tpch-data.ts';

describe.each([
  ['in key order, with every join shuffled', false, SHUFFLED],
  ['scrambled, with joins chosen as the run goes', true, ADAPTIVE],
])('%s', (_, scrambled, tuning) => {
  let oracle;
  beforeAll(async () => {
    oracle = await tpchTables({ scrambled });
  });

  test.each(QUERIES)('$name is distributed and right', ({ sql }) => expectDistributedAndRight(oracle, sql, tuning));
});
