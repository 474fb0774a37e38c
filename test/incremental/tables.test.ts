import { statSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { run } from '../support/run.ts';
import { put, reuseOf } from './support.ts';

test("a Delta table's unchanged files are reused, but not when its log gives them another meaning", async () => {
  const [t, home] = [tempFolder(), tempFolder()];
  const duckdb = await (await DuckDBInstance.create(':memory:')).connect();
  for (const n of [1, 2, 3]) await duckdb.run(`COPY (SELECT ${n} AS a, ${10 * n} AS b) TO '${t}/${n}.parquet'`);
  const add = (n, shop) => ({
    add: { path: `${n}.parquet`, size: statSync(`${t}/${n}.parquet`).size, partitionValues: { shop } },
  });
  const remove = (n) => ({ remove: { path: `${n}.parquet` } });
  const field = (name, type, stored) => ({ name, type, metadata: { 'delta.columnMapping.physicalName': stored } });
  const amountIn = (stored) => ({
    metaData: {
      schemaString: JSON.stringify({
        type: 'struct',
        fields: [field('amount', 'integer', stored), field('shop', 'string', 'shop')],
      }),
      partitionColumns: ['shop'],
      configuration: { 'delta.columnMapping.mode': 'name' },
    },
  });
  let version = 0;
  const query = async (options) => {
    const sql = 'SELECT shop, sum(amount)::INT AS total FROM t GROUP BY shop ORDER BY shop';
    const { record, rows } = await run({ sql, inputs: { t }, options, incremental: true, splitSize: 1000 }, { home });
    return [(await rows()).map(({ shop, total }) => `${shop}=${total}`).join(' '), reuseOf(record)[0]];
  };
  const commit = (...actions) => {
    const name = `${String(version++).padStart(20, '0')}.json`;
    put(join(t, '_delta_log', name), actions.map((action) => `${JSON.stringify(action)}\n`).join(''));
    return query();
  };

  const protocol = { protocol: { minReaderVersion: 2, minWriterVersion: 5 } };
  expect(await commit(protocol, amountIn('a'), add(1, 'x'), add(2, 'y'))).toEqual(['x=1 y=2', [0, 2]]);
  expect(await commit(add(3, 'y'))).toEqual(['x=1 y=5', [2, 3]]);
  expect(await commit(remove(1), add(2, 'z'))).toEqual(['y=3 z=2', [1, 2]]);
  expect(await commit(amountIn('b'))).toEqual(['y=30 z=20', [0, 2]]);
  expect(await query({ t: { version: 1 } })).toEqual(['x=1 y=5', [3, 3]]);
});
