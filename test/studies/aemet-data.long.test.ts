import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { beforeAll, expect, test } from 'vitest';
import { dataPath, describeWithData } from '../support/data.ts';
import { tempFolder } from '../support/folders.ts';
import { runJob } from '../support/run.ts';
import { expectDistributed, pick, study } from './support.ts';

const YEARS = [2010, 2012, 2013, 2014, 2015, 2016, 2017, 2018, 2019, 2020, 2021, 2022];
const byYear = (counts) => YEARS.map((year, index) => ({ year, waves: counts[index] }));
const WAVES = byYear([6, 6, 4, 1, 33, 11, 38, 24, 12, 15, 30, 79]);
const WAVES_AS_PUBLISHED = byYear([6, 6, 4, 1, 29, 11, 36, 23, 10, 13, 26, 71]);

const HOTTEST = [2022, 2020, 2017, 2011, 2015, 2012, 2022, 2021, 2016, 2011, 2015, 2021];
const PUBLISHED_YEARS = [2021, 2020, 2017, 2011, 2015, 2017, 2022, 2022, 2016, 2011, 2015, 2021];
const PUBLISHED_MEANS = [21.84, 24.42, 27.82, 29.48, 33.73, 36.86, 39.47, 37.74, 36.39, 31.52, 25.38, 22.29];

describeWithData('the AEMET files', () => {
  const out = tempFolder();
  const raw = { daily: dataPath('aemet/daily'), monthly: dataPath('aemet/monthly') };
  const ingested = { daily: join(out, 'daily'), monthly: join(out, 'monthly') };
  const heatWaves = ({ daily }, request) =>
    study('aemet-heat-waves', { inputs: { daily, stations: dataPath('aemet/aemetID.csv') }, ...request });
  let ingest;
  let usual;

  beforeAll(async () => {
    ingest = await runJob('aemet-ingest', { inputs: raw, out });
    usual = await heatWaves(raw, { partitions: 2 });
  }, 300_000);

  test('are ingested whole, into a folder for each station', async () => {
    const connection = await (await DuckDBInstance.create()).connect();
    const sql = `SELECT count(*)::INT, count(DISTINCT indicativo)::INT, typeof(max(fecha)), typeof(max(tmax))
      FROM '${ingested.daily}/*/*.parquet'`;
    expect((await connection.runAndReadAll(sql)).getRows()).toEqual([[1_135_119, 272, 'DATE', 'DOUBLE']]);
    expect(readdirSync(ingested.daily)).toContain('indicativo=0076');
    expectDistributed(ingest.record, 'daily');
  });

  test('give the heat waves, under the provinces of the station list', () => {
    expect(usual.by_year).toEqual(WAVES);
    const rows = pick(usual.waves, 'place', 'year', 'days', 'mean_tmax', 'max_tmax', 'min_tmax');
    expect(rows).toContainEqual(['Alajar', 2018, 4, 41.65, 42.5, 40.7]);
    expect(rows).toContainEqual(['Alcaniz', 2019, 4, 40.95, 41.2, 40.8]);
    // The records spell provinces in capitals, and the list does not.
    expect(usual.by_province.filter(({ province }) => !/[a-z]/.test(province))).toEqual([]);
    expectDistributed(usual.record, 'daily');
  });

  test.each([1, 7])('ingested, give the same heat waves with --partitions %i', async (partitions) => {
    const { waves, by_province, by_year } = await heatWaves(ingested, { partitions });
    expect([waves, by_province, by_year]).toEqual([usual.waves, usual.by_province, WAVES]);
  });

  test.each([
    ['ingested', 1],
    ['ingested', 2],
    ['raw', 7],
  ])('%s, give the heat waves as published with --partitions %i', async (form, partitions) => {
    const { by_year } = await heatWaves({ raw, ingested }[form], { partitions, params: { asPublished: true } });
    expect(by_year).toEqual(WAVES_AS_PUBLISHED);
  });

  test.each(['raw', 'ingested'])('%s, give the hottest years', async (form) => {
    const inputs = { monthly: { raw, ingested }[form].monthly };
    const { record, hottest } = await study('aemet-hottest-year', { inputs, splitSize: '4MB' });
    expect(hottest.map(({ year }) => year)).toEqual(HOTTEST);
    if (form === 'raw') expectDistributed(record, 'monthly');
  });

  test.each(['raw', 'ingested', 'written by Spark'])('%s, give the hottest years as published', async (form) => {
    const monthly = { raw, ingested }[form]?.monthly ?? dataPath('aemet/monthly-spark-parquet');
    const { hottest } = await study('aemet-hottest-year', { inputs: { monthly }, params: { asPublished: true } });
    expect(pick(hottest, 'month', 'year', 'mean_max')).toEqual(
      PUBLISHED_YEARS.map((year, index) => [index + 1, year, expect.closeTo(PUBLISHED_MEANS[index], 2)]),
    );
  });
});
