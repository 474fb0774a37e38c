import { join } from 'node:path';
import { expect } from 'vitest';
import { createViews, generate, MIN_SCALE, TABLES } from '../../bench/tpch/generate.ts';
import { readQueries } from '../../bench/tpch/queries.ts';
import { tempFolder } from '../support/folders.ts';
import { createOracle, fallbacksOf } from '../support/oracle.ts';

export const QUERIES = readQueries(MIN_SCALE);

/** The benchmark's tables at their smallest. */
export async function tpchTables({ scrambled = false } = {}) {
  const [oracle, folder] = [await createOracle(), tempFolder()];
  await generate(folder, { scale: MIN_SCALE, scrambled });
  for (const statement of createViews(folder, TABLES)) await oracle.connection.run(statement);
  for (const table of TABLES) oracle.inputs[table] = join(folder, table);
  return oracle;
}

export async function expectDistributedAndRight(oracle, sql, tuning) {
  const [firstRow = []] = (await oracle.connection.runAndReadAll(sql)).getRowsJson();
  expect(
    firstRow.filter((value) => value !== null),
    'the data must give the query something to find',
  ).not.toEqual([]);
  expect(fallbacksOf(await oracle.expectSame(sql, tuning, { ordered: true }))).toEqual([]);
}
