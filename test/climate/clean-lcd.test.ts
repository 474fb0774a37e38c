import { beforeAll, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { runJob } from '../support/run.ts';
import { delimited, qclcdHourly } from './files.ts';

const near = (value) => expect.closeTo(value, 1);

const jfk = {
  STATION: 'WBAN:94789',
  STATION_NAME: 'JFK AIRPORT NY US',
  ELEVATION: 3.4,
  LATITUDE: 40.6,
  LONGITUDE: -73.8,
};
const atlanta = { STATION: '72219013874', REPORT_TYPE: 'FM-15' };
const lincoln = {
  STATION: 'USW00014939',
  NAME: '"LINCOLN, NE US"',
  ELEVATION: 362.7,
  LATITUDE: 40.9,
  LONGITUDE: -96.7,
};

const imperial = {
  ...{ HourlyRelativeHumidity: 50, HourlyVisibility: '2.50V', HourlyWindSpeed: 10, HourlyWindDirection: 40 },
  ...{ HourlyStationPressure: 29, HourlySeaLevelPressure: 30, HourlyAltimeterSetting: 29.92 },
};

const folder = tempFolder({
  'oldest.csv': delimited(
    [
      {
        ...{ DATE: '2010-01-01 00:51', HOURLYDRYBULBTEMPF: '50s', HOURLYDRYBULBTEMPC: '10.0', HOURLYPrecip: '0.10' },
        ...{ HOURLYWETBULBTEMPC: '5.0', HOURLYDewPointTempC: '0.0', HOURLYSKYCONDITIONS: 'SCT:04 13s', ...imperial },
      },
      { DATE: '2010-01-01 01:51', HOURLYDRYBULBTEMPC: '*', HOURLYPrecip: 'T' },
      { DATE: '2010-01-01 02:51', HOURLYDRYBULBTEMPC: '3.0', HOURLYPrecip: '0.010.02s' },
      { DATE: '2010-01-01 23:59', REPORTTPYE: 'SOD', HOURLYDRYBULBTEMPC: '-6.0' },
    ].map((row) => ({ ...jfk, REPORTTPYE: 'FM-15', ...row })),
  ),
  'fahrenheit.csv': delimited(
    [
      {
        ...{ DATE: '2020-01-01T00:52:00', HourlyDryBulbTemperature: 50, HourlyWetBulbTemperature: 41 },
        ...{ HourlyDewPointTemperature: 32, HourlyPrecipitation: 0.1, ...imperial },
      },
      { DATE: '2020-01-01T01:10:00', HourlyDryBulbTemperature: '99s', HourlyWindSpeed: 20, HourlyWindDirection: 90 },
      { DATE: '2020-01-01T01:52:00', HourlyDryBulbTemperature: 14, HourlyWindSpeed: 3, HourlyWindDirection: 'VRB' },
      { DATE: '1/1/2020 2:52', HourlyDryBulbTemperature: -40, HourlyWindSpeed: 0, HourlyWindDirection: 0 },
      { DATE: '2020-01-01T23:59:00', REPORT_TYPE: 'SOD  ' },
      { STATION: '71624099999', DATE: '2020-01-01T00:00:00', HourlyDryBulbTemperature: 32 },
      { STATION: '71627099999', DATE: '2020-01-01T00:00:00', HourlyDryBulbTemperature: 41 },
      { STATION: 'A0735900240', DATE: '2020-01-01T00:00:00', HourlyDryBulbTemperature: 59 },
      { STATION: 'USW00023174', DATE: '2020-01-01T00:00:00', HourlyDryBulbTemperature: 68, HourlyStationPressure: 30 },
    ].map((row) => ({ ...atlanta, ...row })),
  ),
  'metric.csv': delimited(
    [
      {
        ...{ DATE: '2023-01-01T00:54:00', HourlyDryBulbTemperature: 10, HourlyWetBulbTemperature: 5 },
        ...{ HourlyDewPointTemperature: 0, HourlyRelativeHumidity: 50, HourlyVisibility: '4.023V' },
        ...{ HourlyWindSpeed: 4.47, HourlyWindDirection: 40, HourlyPrecipitation: 2.54 },
        ...{ HourlyStationPressure: 982.05, HourlySeaLevelPressure: 1015.9, HourlyAltimeterSetting: 1013.2 },
      },
      { DATE: '2023-01-01T01:54:00', HourlyDryBulbTemperature: 14, HourlyWindSpeed: 2, HourlyWindDirection: 999 },
      { DATE: '2023-02-01T00:00:00', REPORT_TYPE: 'SOM' },
      { STATION: 'USW00003017', NAME: 'NO BAROMETER', DATE: '2023-01-01T00:00:00', HourlyDryBulbTemperature: 20 },
    ].map((row) => ({ ...lincoln, REPORT_TYPE: 'FM-15', ...row })),
  ),
  '201301hourly.txt': qclcdHourly([{ DryBulbCelsius: '4.0' }]),
});

let hourly, stations;
const hoursOf = (wban) => hourly.filter((row) => row.wban === wban);

beforeAll(async () => {
  const { rows } = await runJob('qclcd-clean', { inputs: { hourly: folder } });
  [hourly, stations] = [await rows('hourly'), await rows('stations')];
});

test.each([
  ['oldest', '94789', '2010'],
  ['Fahrenheit', '13874', '2020'],
  ['metric', '14939', '2023'],
])('the %s layout gives the same weather in the same units', (_, wban, year) => {
  expect(hoursOf(wban)[0]).toEqual({
    ...{ wban, time: `${year}-01-01T00:00:00`, dry_bulb: 10, wet_bulb: 5, dew_point: 0, humidity: 50 },
    ...{ visibility: near(4.02), wind_speed: near(16.09), wind_direction: 40, precipitation: 0.254 },
    ...{ station_pressure: near(982.05), sea_level_pressure: near(1015.92), altimeter: near(1013.21) },
  });
});

test('summaries and suspect reports are dropped; calm and variable winds have no direction', () => {
  expect(hoursOf('94789').slice(1)).toMatchObject([{ dry_bulb: null, precipitation: 0 }]);
  expect(hoursOf('13874').slice(1)).toMatchObject([
    { dry_bulb: -10, wind_speed: near(4.83), wind_direction: null },
    { time: '2020-01-01T02:00:00', dry_bulb: -40, wind_speed: 0, wind_direction: null },
  ]);
  expect(hoursOf('14939').slice(1)).toMatchObject([{ dry_bulb: 14, wind_speed: 7.2, wind_direction: null }]);
});

test.each([
  ['a station with no WBAN number keeps its id', '71624099999', 0],
  ['and is not merged with another such', '71627099999', 5],
  ['an id may start with a letter', '00240', 15],
  ['inches of mercury show that a file is not metric', '23174', 20],
  ['with no pressure, the id shows that it is', '03017', 20],
  ['QCLCD files may be mixed in', '03011', 4],
])('%s', (_, wban, dry_bulb) => {
  expect(hoursOf(wban)).toMatchObject([{ dry_bulb }]);
});

test('with no list, stations are described by their own files', () => {
  expect(stations.filter(({ wban }) => ['13874', '14939', '94789'].includes(wban))).toMatchObject([
    { wban: '13874', name: null, latitude: null },
    { wban: '14939', name: 'LINCOLN, NE US', state: 'NE', latitude: 40.9, longitude: -96.7, height: 362.7 },
    { wban: '94789', name: 'JFK AIRPORT NY US', state: 'NY', latitude: 40.6, longitude: -73.8, height: 3.4 },
  ]);
});
