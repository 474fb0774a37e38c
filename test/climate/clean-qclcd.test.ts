import { beforeAll, describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { runJob } from '../support/run.ts';
import { delimited, qclcdHourly, qclcdList } from './files.ts';

const near = (value) => expect.closeTo(value, 2);

/** Each case is one station's hour: its reports as speed and direction, then the default and the study's direction. */
// biome-ignore format: one line for each case
const WINDS = [
  ['either side of north', [[5, '350'], [5, '010']], 360, 180],
  ['three around north', [[5, '340'], [5, '350'], [5, '030']], 350, 340],
  ['a median, not a mean', [[5, '010'], [5, '020'], [5, '090']], 20, 20],
  ['north itself', [[5, '360']], 360, 360],
  ['calm', [[0, '000']], null, 0],
  ['calms and a breeze', [[0, '000'], [0, '000'], [6, '270']], 270, 0],
  ['calm with a stuck vane', [[0, '120']], null, 120],
  ['variable', [[4, 'VR ']], null, null],
  ['variable and steady', [[4, 'VR '], [6, '080']], 80, 80],
  ['opposite', [[5, '090'], [5, '270']], null, 180],
];

const windStation = (index) => String(100 + index).padStart(5, '0');

const folder = tempFolder({
  '201301hourly.txt': qclcdHourly([
    {
      ...{ DryBulbCelsius: '-2.5', WetBulbCelsius: '-3.0', DewPointCelsius: '-4.0', RelativeHumidity: ' 89' },
      ...{ Visibility: ' 5.00', WindSpeed: '10', WindDirection: '120', HourlyPrecip: '0.10' },
      ...{ StationPressure: '21.33', SeaLevelPressure: '30.00', Altimeter: '29.92' },
    },
    { Time: '0100', DryBulbCelsius: '1.0', HourlyPrecip: '  T' },
    { Time: '0120', DryBulbCelsius: '9.0' },
    { Time: '0140', DryBulbCelsius: 'M' },
    { Time: '0159', DryBulbCelsius: '2.0' },
    { Time: '0215', DryBulbCelsius: '1.0', DryBulbFarenheitFlag: 's', DewPointFarenheitFlag: 'S' },
    { Time: '0225', DryBulbCelsius: '2.0' },
    { Time: '0235', DryBulbCelsius: '50.0', SkyConditionFlag: 's' },
    { Time: '0245', DryBulbCelsius: '50.0', AltimeterFlag: 'S' },
    { Time: '0353', DryBulbCelsius: '50.0', DryBulbCelsiusFlag: 's' },
    { Time: '0453', DryBulbCelsius: 'M', WindSpeed: 'M', WindDirection: 'M', Visibility: 'NaN' },
    ...WINDS.flatMap(([, reports], index) =>
      reports.map(([WindSpeed, WindDirection], n) => ({
        WBAN: windStation(index),
        Time: `00${n}5`,
        WindSpeed,
        WindDirection,
      })),
    ),
  ]),
  '201302hourly.txt': qclcdHourly([{ WBAN: '3011', Date: '20130201', Time: '15', DryBulbCelsius: '7' }]),
  '201301station.txt': qclcdList([
    { WBAN: '03011', Name: 'OLD NAME', Latitude: 37.95, Longitude: -107.9 },
    { WBAN: '03012', Name: 'CLOSES' },
    { WBAN: '03012', Name: 'CLOSES' },
    { WBAN: '00100', Name: "O'NEILL", GroundHeight: 100, TimeZone: '+10' },
    { Name: 'NO ID' },
  ]),
  '201302station.txt': qclcdList([
    {
      WBAN: '03011',
      Name: 'TELLURIDE',
      State: 'CO',
      Location: 'AIRPORT',
      Latitude: 37.95,
      Longitude: -107.9,
      GroundHeight: 9091,
      StationHeight: 9078,
      TimeZone: -7,
    },
    { WBAN: '03013', Name: 'OPENS' },
    { WBAN: '00100', Name: "O'NEILL", GroundHeight: 100, TimeZone: '+10' },
    { Name: 'NO ID' },
  ]),
  'other.csv': delimited([{ city: 'Oslo', degrees: 3 }]),
  'impossible.txt': qclcdHourly([{ Date: '20130231' }]),
  'garbled.txt': qclcdHourly([{ DryBulbCelsius: '(2.5)' }]),
  'empty.txt': qclcdHourly([]),
});

const inputs = { hourly: `${folder}/*hourly.txt`, stations: `${folder}/*station.txt` };

describe('QCLCD files', () => {
  let hourly, stations, published;
  const at = (time) => hourly.find((row) => row.wban === '03011' && row.time === `2013-${time}:00:00`);

  beforeAll(async () => {
    const { rows } = await runJob('qclcd-clean', { inputs, partitions: 2 });
    [hourly, stations] = [await rows('hourly'), await rows('stations')];
    published = await (await runJob('qclcd-clean', { inputs, params: { asPublished: true } })).rows('hourly');
  });

  test('a report is converted to metric units', () => {
    expect(at('01-01T00')).toEqual({
      ...{ wban: '03011', time: '2013-01-01T00:00:00', dry_bulb: -2.5, wet_bulb: -3, dew_point: -4, humidity: 89 },
      ...{ visibility: near(8.047), wind_speed: near(16.093), wind_direction: 120, precipitation: 0.254 },
      ...{ station_pressure: near(722.317), sea_level_pressure: near(1015.917), altimeter: near(1013.208) },
    });
  });

  test('an hour is the median of its known values, and a trace is no rain', () => {
    expect(at('01-01T01')).toMatchObject({ dry_bulb: 2, precipitation: 0, humidity: null });
  });

  test('a suspect flag drops its report, unless it is a Fahrenheit one', () => {
    expect(at('01-01T02').dry_bulb).toBe(1.5);
    expect(at('01-01T03')).toBeUndefined();
  });

  test('an hour in which all is missing stays, empty', () => {
    expect(Object.values(at('01-01T04')).filter((value) => value !== null)).toHaveLength(2);
  });

  test('leading zeros that a spreadsheet dropped come back', () => {
    expect(at('02-01T00').dry_bulb).toBe(7);
  });

  test.each(WINDS.map(([name, , ...expected], index) => [name, windStation(index), expected]))(
    'wind: %s',
    (_, wban, expected) => {
      const direction = (rows) => rows.find((row) => row.wban === wban).wind_direction;
      expect([direction(hourly), direction(published)]).toEqual(expected);
    },
  );

  test('stations are those in every list, as the last one has them', () => {
    expect(stations).toEqual([
      expect.objectContaining({ wban: '00100', name: "O'NEILL", height: near(30.48), time_zone: 10 }),
      {
        ...{ wban: '03011', name: 'TELLURIDE', state: 'CO', location: 'AIRPORT' },
        ...{ latitude: 37.95, longitude: -107.9, height: near(2766.974), time_zone: -7 },
      },
    ]);
  });
});

test('a month with no reports and no list gives empty tables', async () => {
  const { rows } = await runJob('qclcd-clean', { inputs: { hourly: `${folder}/empty.txt` } });
  expect([await rows('hourly'), await rows('stations')]).toEqual([[], []]);
});

test.each([
  ['hourly', /hourly is neither QCLCD .* nor LCD/],
  ['stations', /stations has no column WBAN/],
])('another kind of file as %s is refused', async (name, message) => {
  await expect(runJob('qclcd-clean', { inputs: { ...inputs, [name]: `${folder}/other.csv` } })).rejects.toThrow(
    message,
  );
});

test.each([
  ['impossible.txt', '"20130231 0053" is not a time'],
  ['garbled.txt', '"(2.5)" is not a number (DryBulbCelsius)'],
])('%s is refused, with its name and the value', async (file, message) => {
  await expect(runJob('qclcd-clean', { inputs: { hourly: `${folder}/${file}` } })).rejects.toThrow(
    `${file}: ${message}`,
  );
});
