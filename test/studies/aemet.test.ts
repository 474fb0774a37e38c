import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { runJob } from '../support/run.ts';
import { pick, study } from './support.ts';

/** A record for each day from `first`. A null is a day with no record, and '' a record with no `tmax`. */
function days(indicativo, provincia, first, highs) {
  const records = highs.map((tmax, index) => {
    const fecha = new Date(Date.parse(first) + index * 86_400_000).toISOString().slice(0, 10);
    return tmax !== null && { fecha, indicativo, nombre: `AT ${indicativo}  `, provincia, ...(tmax && { tmax }) };
  });
  return JSON.stringify(records.filter(Boolean).reverse());
}

describe('aemet-heat-waves', () => {
  const hot = (count) => Array(count).fill('41,0');
  const folder = tempFolder({
    'daily/edge.json': days('01', 'JAEN', '2020-07-29', ['39,9', '40,0', '41,0', '42,5', '40,5', '39,9', ...hot(3)]),
    'daily/overlap.json': days('01', 'JAEN', '2020-07-31', ['41,0', '42,5']),
    'daily/new-year.json': days('02', 'JAEN', '2020-12-29', hot(8)),
    'daily/missing.json': days('03', 'JAEN', '2020-07-01', [...hot(2), null, ...hot(3), '', ...hot(2)]),
    'daily/cool.json': days('04', 'GUIPUZCOA', '2020-07-01', ['25,0']),
    'daily/by-neighbour.json': days('05', 'GUIPUZCOA', '2020-08-01', hot(4)),
    'daily/by-name.json': days('06', 'CASTELLÓN', '2020-08-02', hot(4)),
    'daily/alone.json': days('07', 'SORIA', '2020-08-03', hot(4)),
    'daily/jaen.json': days('08', 'JAEN', '2020-08-04', Array(6).fill('43,0')),
    'daily/short-name.json': days('09', 'STA. CRUZ DE TENERIFE', '2020-08-05', hot(4)),
    'list.csv':
      'Jaen;01;Uno\nJaen;01;Uno\nJaen;02;Dos\nJaen;03;Tres\nGipuzkoa;04;Cuatro\nCastello/Castellon;98;Otro\nSanta Cruz de Tenerife;99;Otro\n',
  });
  const inputs = { daily: join(folder, 'daily'), stations: join(folder, 'list.csv') };

  test.each([';', ',', '\t'])('the station list may be saved with %j, and days may come first', async (delimiter) => {
    const dayFirst = days('01', 'JAEN', '2020-07-29', hot(4)).replace(/(\d{4})-(\d\d)-(\d\d)/g, '$3/$2/$1');
    const list = 'Jaen;01;"Uno, Alto"\nJaen;02;Dos\n'.replaceAll(';', delimiter);
    const saved = tempFolder({ 'a.json': dayFirst, 'list.csv': list });
    const { waves } = await study('aemet-heat-waves', {
      inputs: { daily: join(saved, 'a.json'), stations: join(saved, 'list.csv') },
    });
    expect(waves.map(Object.values)).toEqual([['01', 'Uno, Alto', 'Jaen', 2020, '2020-07-29', 4, 41, 41, 41]]);
  });

  test('New Year and a missing day end a wave, and an unlisted station joins its neighbours', async () => {
    const { waves, by_province, by_year } = await study('aemet-heat-waves', { inputs, splitSize: 4000 });
    expect(Object.keys(waves[0]).join()).toBe('station,place,province,year,start,days,mean_tmax,max_tmax,min_tmax');
    expect(waves.map(Object.values)).toEqual([
      ['01', 'Uno', 'Jaen', 2020, '2020-07-30', 4, 41, 42.5, 40],
      ['05', 'AT 05', 'Gipuzkoa', 2020, '2020-08-01', 4, 41, 41, 41],
      ['06', 'AT 06', 'Castello/Castellon', 2020, '2020-08-02', 4, 41, 41, 41],
      ['07', 'AT 07', 'SORIA', 2020, '2020-08-03', 4, 41, 41, 41],
      ['08', 'AT 08', 'Jaen', 2020, '2020-08-04', 6, 43, 43, 43],
      ['09', 'AT 09', 'Santa Cruz de Tenerife', 2020, '2020-08-05', 4, 41, 41, 41],
      ['02', 'Dos', 'Jaen', 2021, '2021-01-01', 5, 41, 41, 41],
    ]);
    expect(by_province.filter(({ province }) => province === 'Jaen')).toEqual([
      { year: 2020, province: 'Jaen', waves: 2, mean_days: 5, mean_tmax: 42, max_tmax: 43, min_tmax: 40 },
      { year: 2021, province: 'Jaen', waves: 1, mean_days: 5, mean_tmax: 41, max_tmax: 41, min_tmax: 41 },
    ]);
    expect(by_year.map(Object.values)).toEqual([
      [2020, 6],
      [2021, 1],
    ]);
  });

  test('asPublished keeps only listed stations, and the parameters redefine a wave', async () => {
    const params = { asPublished: 'true', threshold: '40.5', minDays: '3' };
    const { waves } = await study('aemet-heat-waves', { inputs, params });
    expect(pick(waves, 'station', 'start', 'days')).toEqual([
      ['03', '2020-07-04', 3],
      ['01', '2020-07-31', 3],
      ['01', '2020-08-04', 3],
      ['02', '2020-12-29', 3],
      ['02', '2021-01-01', 5],
    ]);
  });

  test('a wave of no days is refused', async () => {
    await expect(runJob('aemet-heat-waves', { inputs, params: { minDays: 0 } })).rejects.toThrow(/minDays/);
  });
});

describe('aemet-hottest-year', () => {
  const month = (indicativo, fecha, ta_max) => ({ indicativo, fecha, ta_max });
  const monthly = tempFolder({
    'a.json': JSON.stringify([
      // Both years have a mean of 20.2, which sums of doubles would tell apart.
      ...[month('A', '2010-1', '20.1(03)'), month('B', '2010-1', '20.3(04)'), month('C', '2010-1')],
      month('A', '2011-1', '20.2(09)'),
      ...[month('A', '2012-1', '-1.0(01)'), month('A', '2012-1', '-1.0(01)'), month('B', '2012-1', '9.0(01)')],
      ...[month('A', '2010-10', '9.5(01)'), month('A', '2011-10', '30.0(01)'), month('A', '2010-13', '44.0(02/ago)')],
    ]),
  });

  test("tied years share a rank, and the year's summary is no month", async () => {
    const { ranking, hottest } = await study('aemet-hottest-year', { inputs: { monthly } });
    expect(pick(ranking, 'month', 'year', 'mean_max', 'stations', 'rank')).toEqual([
      [1, 2010, 20.2, 2, 1],
      [1, 2011, 20.2, 1, 1],
      [1, 2012, 4, 2, 2],
      [10, 2011, 30, 1, 1],
      [10, 2010, 9.5, 1, 2],
    ]);
    expect(hottest).toEqual([
      { month: 1, year: 2010, mean_max: 20.2 },
      { month: 1, year: 2011, mean_max: 20.2 },
      { month: 10, year: 2011, mean_max: 30 },
    ]);
  });

  test('asPublished drops rows that lack other fields', async () => {
    const { hottest } = await study('aemet-hottest-year', { inputs: { monthly }, params: { asPublished: true } });
    expect(hottest).toEqual([]);
  });
});

describe('aemet-ingest', () => {
  test('daily values get their types, with no monthly input', async () => {
    const records = [
      { fecha: '2020-01-01', indicativo: '0076', prec: 'Ip', tmin: '-0,5', horatmin: 'Varias', horaPresMax: '09' },
      { fecha: '2020-01-02', indicativo: '0076', prec: 'Acum', horatmin: '06:10', horaPresMax: 'Varias' },
      { fecha: '2020-01-03', indicativo: '0076', prec: '12,5', presMax: '1013,2' },
    ];
    const inputs = { daily: tempFolder({ 'a.json': JSON.stringify(records) }) };
    const { daily, monthly } = await study('aemet-ingest', { inputs });
    expect(monthly).toBeUndefined();
    expect(
      pick(daily, 'fecha', 'indicativo', 'prec', 'prec_trace', 'tmin', 'horatmin', 'horaPresMax', 'presMax'),
    ).toEqual([
      ['2020-01-01', '0076', 0, true, -0.5, null, 9, null],
      ['2020-01-02', '0076', null, null, null, '06:10:00', null, null],
      ['2020-01-03', '0076', 12.5, false, null, null, null, 1013.2],
    ]);
  });

  test('a monthly extreme becomes a value and a date, with no daily input', async () => {
    const records = [
      { fecha: '2020-2', indicativo: 'X', ta_min: '-5.0(09)', p_max: '0.0(--)', w_racha: '03/18.9(29)', nt_00: '15.0' },
      { fecha: '2020-13', indicativo: 'X', ta_min: '-7.5(12/dic)', w_racha: '99/25.0(02/mar)' },
    ];
    const { monthly } = await study('aemet-ingest', {
      inputs: { monthly: tempFolder({ 'a.json': JSON.stringify(records) }) },
    });
    expect(pick(monthly, 'fecha', 'year', 'month', 'ta_min', 'ta_min_date', 'p_max', 'p_max_date', 'nt_00')).toEqual([
      ['2020-02-01', 2020, 2, -5, '2020-02-09', 0, null, 15],
      [null, 2020, 13, -7.5, '2020-12-12', null, null, null],
    ]);
    expect(pick(monthly, 'w_racha', 'w_racha_dir', 'w_racha_date')).toEqual([
      [18.9, 3, '2020-02-29'],
      [25, 99, '2020-03-02'],
    ]);
  });

  test('a value that is no number fails the run, and is named', async () => {
    const daily = tempFolder({ 'a.json': '[{"fecha":"2020-01-01","indicativo":"X","tmax":"warm"}]' });
    await expect(runJob('aemet-ingest', { inputs: { daily } })).rejects.toThrow(/warm/);
  });
});

test.each(['aemet-hottest-year', 'aemet-ingest'])('%s refuses daily files given as monthly', async (job) => {
  const monthly = tempFolder({ 'a.json': days('01', 'JAEN', '2020-07-01', ['30,0', '31,0']) });
  await expect(runJob(job, { inputs: { monthly } })).rejects.toThrow(/"monthly" has a record of the day 2020-07-02/);
});
