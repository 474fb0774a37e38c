import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { runJob } from '../support/run.ts';
import { cleanedHourly } from './files.ts';

const [one, two] = ['2013-01-01 01:00:00', '2013-01-01 02:00:00'];

const hourly = tempFolder({
  'hourly.csv': cleanedHourly([
    { wban: '03011', time: two, dry_bulb: 5, wind_speed: 0 },
    { wban: '94789', time: two, wind_speed: 8, wind_direction: 90 },
    { wban: '03011', dry_bulb: 1, humidity: 40, wind_speed: 4, wind_direction: 350 },
    { wban: '94789', dry_bulb: 2, wind_speed: 6, wind_direction: 30 },
    { wban: '13874', dry_bulb: 30, wind_speed: 6, wind_direction: 180 },
    { wban: '94789', time: one, dry_bulb: 7 },
  ]),
});

const series = async (params) => (await runJob('qclcd-series', { inputs: { hourly }, params })).rows('series');

test('each hour is the mean of the chosen stations that know it, in time order', async () => {
  expect(await series({ wbans: '3011, 94789' })).toMatchObject([
    { time: '2013-01-01T00:00:00', dry_bulb: 1.5, humidity: 40, wind_speed: 5, wind_direction: 10, stations: 2 },
    { time: '2013-01-01T01:00:00', dry_bulb: 7, humidity: null, wind_direction: null, stations: 1 },
    { time: '2013-01-01T02:00:00', dry_bulb: 5, wind_speed: 4, wind_direction: 90, stations: 2 },
  ]);
});

test('as published, 350° and 30° give 190°', async () => {
  expect((await series({ wbans: [3011, '94789'], asPublished: true }))[0].wind_direction).toBe(190);
});

test('an unknown station gives an empty table, and none at all is refused', async () => {
  expect(await series({ wbans: '99999' })).toEqual([]);
  await expect(series({})).rejects.toThrow(/needs the parameter "wbans"/);
});

test('a table with only some of the measures will do', async () => {
  const inputs = { hourly: tempFolder({ 'few.csv': 'wban,time,dry_bulb\n94789,2013-01-01 00:00:00,4\n' }) };
  const { rows } = await runJob('qclcd-series', { inputs, params: { wbans: '94789' } });
  expect(await rows('series')).toMatchObject([{ dry_bulb: 4, humidity: null, wind_direction: null }]);
});
