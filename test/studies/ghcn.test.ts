import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dataPath, describeWithData } from '../support/data.ts';
import { tempFolder } from '../support/folders.ts';
import { runJob } from '../support/run.ts';
import { expectDistributed, study } from './support.ts';

const folder = tempFolder({
  '2020.csv': `SP000000001,20200229,TMAX,215,,,S,
SP000000002,20200229,TMAX,215,"","",S,""
SP000000003,20200229,TMAX,99,H,,S,0700
SP000000004,20200229,TMAX,656,,X,S,
SP000000001,20200229,TAVG,700,,,S,
SP000000001,20200229,PRCP,215,,,S,
`,
  'headed.csv': 'ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME\nZZ000000001,20200301,TMAX,-5,,,S,\n',
  'countries.txt': 'KS Korea, South \r\nSP Spain \r\n',
});
const readings = join(folder, '*.csv');
const lines = (rows) => rows.map((row) => Object.values(row).join()).sort();

test('the warehouse has each passed value once, and a country has its name where known', async () => {
  const inputs = { readings, countries: join(folder, 'countries.txt') };
  const { warehouse, daily_max } = await study('ghcn-warehouse', { inputs });
  expect(Object.keys(warehouse[0])).toEqual(['country', 'date', 'prcp', 'snow', 'snwd', 'tmax', 'tmin']);
  expect(lines(warehouse)).toEqual([
    'SP,2020-02-29,,,,215,',
    'SP,2020-02-29,,,,99,',
    'SP,2020-02-29,215,,,,',
    'ZZ,2020-03-01,,,,-5,',
  ]);
  expect(daily_max).toEqual([
    { country: 'Spain', date: '2020-02-29', tmax: 21.5 },
    { country: 'ZZ', date: '2020-03-01', tmax: -0.5 },
  ]);
});

test('a date may be written with dashes, and a day that does not exist is told by file and line', async () => {
  const dated = (date) => ({
    inputs: { readings: tempFolder({ 'a.csv': `SP1,20210228,TMAX,1,,,S,\nSP1,${date},TMAX,2,,,S,\n` }) },
  });
  const { daily_max } = await study('ghcn-warehouse', dated('2021-03-01'));
  expect(lines(daily_max)).toEqual(['SP,2021-02-28,0.1', 'SP,2021-03-01,0.2']);
  await expect(runJob('ghcn-warehouse', dated('20210229'))).rejects.toThrow(/a\.csv, line 2, column "date"/);
});

test('asPublished keeps failed readings and writes -9999, and the names are optional', async () => {
  const { warehouse, daily_max } = await study('ghcn-warehouse', {
    inputs: { readings },
    params: { asPublished: true },
  });
  expect(warehouse).toHaveLength(5);
  expect(lines(warehouse)).toContain('SP,2020-02-29,-9999,-9999,-9999,656,-9999');
  expect(lines(daily_max)).toEqual(['SP,2020-02-29,65.6', 'ZZ,2020-03-01,-0.5']);
});

describeWithData('October 2017', () => {
  const inputs = { readings: dataPath('ghcn/2017-10'), countries: dataPath('ghcn/ghcnd-countries.txt') };

  test.each([
    [false, 221_040, 45.3],
    [true, 221_428, 65.6],
  ])('with asPublished=%s has %i rows, and a highest of %d °C', async (asPublished, count, highest) => {
    const { record, rows } = await runJob('ghcn-warehouse', { inputs, params: { asPublished } });
    expect(record.tables.map((table) => table.rows)).toEqual([count, 4715]);
    const maxima = await rows('daily_max');
    expect(Math.max(...maxima.map(({ tmax }) => tmax))).toBe(highest);
    expect(maxima).toContainEqual({ country: 'Spain', date: '2017-10-01', tmax: 35.6 });
    expectDistributed(record, 'readings');
  });
});

test.each([
  ['alone', {}],
  ['after a file with no header', { '0.csv': 'SP0,20210301,TMAX,5,,,S,\n' }],
  [
    'after a file whose columns are in another order',
    { '0.csv': 'DATE,ID,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME\n20210301,SP0,TMAX,5,,,S,\n' },
  ],
])("the header of NOAA's readme is understood %s", async (_, others) => {
  const header = 'ID,YEAR/MONTH/DAY,ELEMENT,DATA VALUE,M-FLAG,Q-FLAG,S-FLAG,OBS-TIME';
  const files = { ...others, '1.csv': `${header}\nSP1,20210301,TMAX,215,,,S,\nSP2,20210301,TMAX,999,,X,S,\n` };
  const { warehouse } = await study('ghcn-warehouse', { inputs: { readings: tempFolder(files) } });
  expect(lines(warehouse)).toEqual(['SP,2021-03-01,,,,215,', ...Object.keys(others).map(() => 'SP,2021-03-01,,,,5,')]);
});
