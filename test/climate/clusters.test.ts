import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { runJob } from '../support/run.ts';
import { cleanedHourly, delimited } from './files.ts';

const weather = (dry_bulb) => ({
  dry_bulb,
  wet_bulb: dry_bulb - 2,
  dew_point: dry_bulb - 4,
  humidity: 70,
  visibility: 16,
});
const hour = (wban, dryBulb, wind_direction) => ({ wban, ...weather(dryBulb), wind_speed: 10, wind_direction });

// Two cold stations and two warm ones. One of each has its wind just west of north, and stands on a mountain.
const folder = tempFolder({
  'hourly.csv': cleanedHourly([
    ...[hour('00001', 0, 350), hour('00002', 1, 10), hour('00003', 20, 350), hour('00004', 21, 10)],
    { ...hour('00001', 90, 350), time: '2013-01-01 01:00:00', visibility: null },
    { ...hour('00005', 5, 180), humidity: null },
  ]),
  'calm.csv': cleanedHourly([
    hour('00001', 0, 90),
    { ...hour('00001', 4), time: '2013-01-01 01:00:00', wind_speed: 0 },
  ]),
  'stations.csv': delimited(
    [3000, 10, 3000].map((height, index) => ({ wban: `0000${index + 1}`, latitude: 40, longitude: -100, height })),
  ),
});

const inputs = { hourly: `${folder}/hourly.csv`, stations: `${folder}/stations.csv` };

async function groups(params) {
  const clusters = await (await runJob('qclcd-clusters', { inputs, params: { k: 2, ...params } })).rows('clusters');
  const members = (cluster) => clusters.filter((row) => row.cluster === cluster).map(({ wban }) => Number(wban));
  return [members(0), members(1)].map(String).sort();
}

test.each([
  ['by default, climate decides', {}, ['1,2', '3,4']],
  ['as published, direction does', { asPublished: true }, ['1,3', '2,4']],
  ['with location, only listed stations count', { location: true }, ['1,2', '3']],
  ['with location as published, height decides', { location: true, asPublished: true }, ['1,3', '2']],
])('%s', async (_, params, expected) => {
  expect(await groups(params)).toEqual(expected);
});

test('a calm hour counts, with no direction, and k may exceed the stations', async () => {
  const { rows } = await runJob('qclcd-clusters', { inputs: { hourly: `${folder}/calm.csv` } });
  const means = { dry_bulb: 2, wind_speed: 5, wind_east: 0.5, wind_north: 0 };
  expect(await rows('clusters')).toMatchObject([{ wban: '00001', cluster: 0, hours: 2, ...means }]);
  expect(await rows('centers')).toMatchObject([{ cluster: 0, size: 1, ...means }]);
});

test('location needs the stations', async () => {
  const request = { inputs: { hourly: inputs.hourly }, params: { location: true } };
  await expect(runJob('qclcd-clusters', request)).rejects.toThrow(/needs the input "stations"/);
});
