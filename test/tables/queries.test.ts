/** Footers count deleted rows too, so nothing that the planner learns from them may pass for an answer. */
import { beforeAll, expect, test } from 'vitest';
import { createOracle } from '../support/oracle.ts';
import { runSql } from '../support/run.ts';
import { field as deltaField, deltaTable, metaData, padded, protocol, remove } from './delta-table.ts';
import { field, icebergTable, positions, withIds } from './iceberg-table.ts';
import { useLake } from './lake.ts';
import { put } from './support.ts';

const FILES = [0, 1, 2, 3];
const rowsIn = (file) => `SELECT range AS k, range % 7 AS v FROM range(${5000 * file}, ${5000 * (file + 1)})`;
const lake = useLake();
let oracle;

beforeAll(async () => {
  const queries = Object.fromEntries(FILES.map((file) => [file, withIds(rowsIn(file), '{k: 1, v: 2}')]));
  const delta = await deltaTable(queries);
  // The first row, a whole row group and more, nothing, and a whole file.
  const deleted = [1, 2100, 0, 5000].map((count) => Array.from({ length: count }, (_, row) => row));
  const add = (file) =>
    delta.add(String(file), {
      partitionValues: { p: String(file % 2) },
      stats: { numRecords: 5000, minValues: { k: 5000 * file }, maxValues: { k: 5000 * file + 4999 } },
      deletionVector: deleted[file].length > 0 ? delta.vector(`v${file}`, deleted[file]) : undefined,
    });
  const columns = ['k', 'v', 'p'].map((name) => deltaField(name, 'long'));
  await delta.commit(protocol('deletionVectors'), metaData(columns, ['p']), ...FILES.map(add));

  const deletes = { rows: positions(['0', 1], ['3', 4999]), threes: withIds('SELECT 3::BIGINT AS v', '{v: 2}') };
  const iceberg = await icebergTable({ ...queries, ...deletes }, [field(1, 'k', 'long'), field(2, 'v', 'long')]);
  iceberg.commit(['0', '1', '2']);
  iceberg.commit(['3', { name: 'rows', content: 1 }, { name: 'threes', content: 2, equality_ids: [2] }]);

  oracle = await createOracle();
  const all = 'SELECT range AS k, range % 7 AS v FROM range(20000)';
  await oracle.connection.run(`
    CREATE TABLE d AS SELECT *, k // 5000 % 2 AS p FROM (${all}) WHERE k BETWEEN 1 AND 4999 OR k BETWEEN 7100 AND 14999;
    CREATE TABLE i AS FROM (${all}) WHERE k NOT IN (1, 19999) AND (v <> 3 OR k >= 15000)`);
  Object.assign(oracle.inputs, { d: delta.root, i: lake.upload(iceberg.root, 'i') });
});

test.each([
  'SELECT (SELECT count(*) FROM d), (SELECT count(*) FROM i)',
  'SELECT p, count(*), min(k), max(k) FROM d GROUP BY p',
  'SELECT count(*), sum(v) FROM (SELECT k, sum(v) AS v FROM i GROUP BY k)',
  'SELECT count(*), count(d.v), count(i.v), sum(k) FROM d FULL JOIN i USING (k)',
  'SELECT k, p FROM i JOIN d USING (k) WHERE i.k BETWEEN 7090 AND 7110',
  'SELECT k FROM d WHERE k >= 5000 LIMIT 3 OFFSET 1',
])('%s', async (sql) => {
  await oracle.expectSame(sql, { splitSize: 50_000, broadcastLimit: '1KB' });
});

test('a run reads the version that it began with', async () => {
  const { root, commit, add } = await deltaTable({ a: 'SELECT 1 AS n', b: 'SELECT 2 AS n' });
  await commit(protocol(), metaData([deltaField('n', 'integer')]), add('a'));
  const intercept = (functions) => ({
    ...functions,
    Mapper(event) {
      put(root, `_delta_log/${padded(1)}.json`, [remove('a'), add('b')].map((each) => JSON.stringify(each)).join('\n'));
      return functions.Mapper(event);
    },
  });
  const sql = 'SELECT n FROM t WHERE n = (SELECT max(n) FROM t)';
  const run = async (options) => (await runSql(sql, { inputs: { t: root }, partitions: 2 }, options)).rows();
  expect([await run({ intercept }), await run()]).toEqual([[{ n: 1 }], [{ n: 2 }]]);
});
