import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { quoteText } from '../../shared/sql/quote.ts';
import { dataPath, describeWithData } from '../support/data.ts';
import { inSession, read, textRows } from './support.ts';

/** The number of rows, and a checksum of all their values. */
const digest = (sql) => `SELECT count(*), sum(hash(t)) FROM (${sql}) AS t`;
const added = ({ rows }) => [0, 1].map((index) => String(rows.reduce((sum, row) => sum + BigInt(row[index] ?? 0), 0n)));
const at = (path) => ({ uris: [dataPath(path)] });

async function expectAsDuckDb(path, query, options = {}) {
  const found = await read(at(path), options, { splitSize: 4_000_000, query: digest });
  const expected = await inSession(async (session) => {
    await session.run(`CREATE TABLE whole AS ${query(quoteText(dataPath(path)))}`);
    const types = Object.fromEntries((await session.describe('FROM whole')).map(({ name, type }) => [name, type]));
    return { types, rows: await textRows(session, digest('FROM whole')) };
  });
  expect(found.types, path).toEqual(expected.types);
  expect(added(found), path).toEqual(expected.rows[0]);
}

describeWithData('real files read as DuckDB reads them once it is told their quirks', () => {
  const csv =
    (settings = '') =>
    (path) =>
      `FROM read_csv(${path}, sample_size = -1 ${settings})`;

  test('Formula 1', async () => {
    for (const name of readdirSync(dataPath('f1')))
      await expectAsDuckDb(`f1/${name}`, csv(String.raw`, nullstr = ['', '\N']`));
  });

  test.each([
    ['aemet/aemetID.csv', ', header = false'],
    ['ghcn/1872.csv.gz', ''],
    ['ghcn/2016-12-03/*', ''],
    ['qclcd/study/2013stationM.csv', ''],
    ['qclcd/study/clustered_data_5.csv', ''],
    ['utci-coefficients.csv', ''],
  ])('%s', (path, settings) => expectAsDuckDb(path, csv(settings)));

  test("Spark's Parquet", () =>
    expectAsDuckDb('aemet/monthly-spark-parquet/*/*.parquet', (path) => `FROM read_parquet(${path})`));

  // The counts are those of Python's csv and json modules.
  test.each([
    ['aemet/monthly', 43264],
    ['exoplanets/PS_2022.05.23.csv.gz', 32532],
    ['qclcd/201301hourly.txt', 99046],
    ['qclcd/201505station.txt', 2553],
    ['lcd', 118542],
  ])('%s has %i rows', async (path, count) => {
    const query = (sql) => `SELECT count(*), 0 FROM (${sql})`;
    expect(added(await read(at(path), {}, { columns: [], query }))[0]).toBe(String(count));
  });
});
