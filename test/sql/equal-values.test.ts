/** Values that compare equal and are not the same value. */
import { beforeAll, test } from 'vitest';
import { createOracle } from '../support/oracle.ts';

let oracle;
beforeAll(async () => {
  oracle = await createOracle();
  await oracle.addTable(
    't',
    `FROM (VALUES (1, INTERVAL '1 month', 0e0), (1, INTERVAL '30 days', -1 * 0e0), (2, INTERVAL '1 day', 1e0), (2, NULL, NULL)) AS t(k, d, x)`,
    2,
  );
});

test.each([
  'SELECT k, count(DISTINCT d::VARCHAR), count(DISTINCT d) FROM t GROUP BY k',
  'SELECT k, count(DISTINCT x::VARCHAR) FROM t GROUP BY k',
  'SELECT k, count(DISTINCT l::VARCHAR) FROM (SELECT k, [{d: d}] AS l FROM t) GROUP BY k',
  `SELECT k FROM t WHERE k || '30 days' IN (SELECT u.k || u.d FROM t AS u WHERE u.k = t.k)`,
  'SELECT k FROM t WHERE EXISTS (FROM t AS u WHERE u.k = t.k AND signbit(u.x))',
])('%s tells them apart', async (sql) => {
  await oracle.expectSame(sql, { splitSize: 1, partitions: 2, broadcastLimit: 0 });
});
