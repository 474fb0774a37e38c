import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { hoursOf } from '../../studies/climate/web/hours.ts';
import { comfortBand } from '../../studies/climate/web/science/adaptive-comfort.ts';
import { mean, quantiles } from '../../studies/climate/web/science/statistics.ts';
import { sunAt } from '../../studies/climate/web/science/sun.ts';
import { utci } from '../../studies/climate/web/science/utci.ts';
import { nameOf, placeOf } from '../../studies/climate/web/stations.ts';
import { formatValue, held, UNITS } from '../../studies/climate/web/units.ts';
import { dataPath, describeWithData } from '../support/data.ts';

const riverside = { latitude: 33.95194, longitude: -117.43861, timeZone: -8 };
const setting = { place: riverside, height: 253, solarGain: 11.5 };

test('a year has every hour of its days, with gaps where there is no row, and sunshine only by day', () => {
  const row = (...when) => ({ time: Date.UTC(...when), dry_bulb: 25, humidity: 50, wind_speed: 3.6 });
  const hours = hoursOf([row(2011, 11, 31, 5), row(2012, 1, 28, 12), row(2012, 2, 1, 2)], 2012, setting);
  const known = hours.filter((hour) => hour.dry_bulb !== null);
  expect([hours.length, known.length]).toEqual([72, 2]);
  expect(hours[0]).toMatchObject({ wind_speed: null, humidity_ratio: null, utci_sun: null, precipitation: null });
  const [noon, night] = known;
  expect(night).toMatchObject({ utci_wind: expect.closeTo(24.6, 1), utci_sun_wind: night.utci_wind });
  expect(noon.utci_sun_wind - noon.utci_wind).toBeGreaterThan(3);
});

test('a set of stations has a place between them, also across the date line', () => {
  const at = (latitude, longitude, time_zone) => ({ latitude, longitude, time_zone });
  expect(placeOf([at(30, -100, -6), at(40, -110, -7), at(null, null)], 2013)).toEqual({
    latitude: 35,
    longitude: -105,
    timeZone: -6.5,
  });
  expect(placeOf([at(14, 150, 10), at(20, -160, -10)], 2013)).toEqual({ latitude: 17, longitude: 175, timeZone: 12 });
  expect(placeOf([at(null, null)], 2013)).toBeNull();
  expect(nameOf({ name: 'JFK INTERNATIONAL AIRPORT NY US', state: 'NY' })).toBe('JFK International Airport, NY');
});

test.each([
  ['temperature', -40, '−40.0 °F'],
  ['warming', 10, '18.0 °F'],
  ['degreeDays', 1000, '1,800 °F·day'],
  ['speed', 10, '22.4 mph'],
  ['pressure', 1013.25, '29.92 inHg'],
  ['rain', 25.4, '1.00 in'],
  ['moisture', 10, '70 gr/lb'],
  ['enthalpy', 76.5, '40.6 Btu/lb'],
])('%s in US units', (quantity, value, text) => {
  expect(formatValue(UNITS[quantity].us, value)).toBe(text);
});

test('a limit entered in °F is the same limit in °C', () => {
  expect(held(UNITS.temperature.us, 75.2)).toBe(24);
});

describeWithData("the study's year at Riverside", () => {
  let pairs;

  beforeAll(() => {
    const [header, ...lines] = readFileSync(dataPath('qclcd/study/riverside_3171.csv'), 'utf8').trim().split(/\r?\n/);
    const names = header.split(',');
    const rows = lines.map((line) => {
      const row = Object.fromEntries(
        line.split(',').map((text, index) => [names[index], text === '' ? null : Number(text)]),
      );
      return { ...row, time: Date.UTC(row.year, row.month - 1, row.day, row.hour) };
    });
    // The study's humidity ratios are those at sea level, whatever pressure was reported.
    const series = rows.map(({ time, DBT, RH, wind_speed }) => {
      return {
        time,
        dry_bulb: DBT,
        humidity: RH,
        station_pressure: 1013.25,
        wind_speed: wind_speed && wind_speed * 3.6,
      };
    });
    const hours = new Map(hoursOf(series, 2013, setting).map((hour) => [hour.time, hour]));
    pairs = rows.map((row) => [hours.get(row.time), row]);
  });

  /** `compare` gives our value and the study's. Nearly every hour must have both. */
  function largestGap(compare) {
    const known = pairs.map(([ours, theirs]) => compare(ours, theirs)).filter((both) => both.every(Number.isFinite));
    expect(known.length).toBeGreaterThan(8200);
    return Math.max(...known.map(([ours, theirs]) => Math.abs(ours - theirs)));
  }

  test('has the published temperatures', () => {
    const temperatures = pairs.map(([hour]) => hour.dry_bulb);
    expect([mean(temperatures), ...quantiles(temperatures, [0.01, 0.99])]).toEqual([
      expect.closeTo(18.87, 2),
      4.4,
      36.1,
    ]);
  });

  test('has the same psychrometrics', () => {
    expect(largestGap((ours, { p_vap }) => [ours.vapour_pressure, p_vap && p_vap / 100])).toBeLessThan(0.001);
    expect(largestGap((ours, { hr }) => [ours.humidity_ratio, hr && hr * 1000])).toBeLessThan(0.002);
    // The study's enthalpy is up to 0.1 kJ/kg below what the ASHRAE formula gives for its own columns.
    expect(largestGap((ours, { h }) => [ours.enthalpy, h && h / 1000])).toBeLessThan(0.15);
  });

  test('has the same UTCI in shade', () => {
    expect(largestGap((ours, theirs) => [ours.utci_sheltered, theirs.utci_noSun_noWind])).toBeLessThan(0.1);
    // The study takes a calm as 0.6 m/s.
    const inWind = ({ DBT: air, RH: humidity, wind_speed_utci: wind, utci_noSun_Wind }) => {
      return [utci({ air, radiant: air, wind, humidity }), utci_noSun_Wind];
    };
    expect(largestGap((_, theirs) => inWind(theirs))).toBeLessThan(0.1);
    expect(
      largestGap((ours, theirs) =>
        theirs.wind_speed > 0.5 ? [ours.utci_wind, theirs.utci_noSun_Wind] : inWind(theirs),
      ),
    ).toBeLessThan(0.1);
  });

  test('has the same adaptive comfort, after the first week, which the study takes from December', () => {
    const lowEnd = ({ prevailing }, theirs) => [
      theirs.DOY > 7 ? comfortBand(prevailing, 80)?.[0] : null,
      theirs.adaptive_cmf_80_low,
    ];
    expect(largestGap(lowEnd)).toBeLessThan(0.1);
  });

  test("has the study's sun eight hours later, since it took local time for UTC", () => {
    const sun = (time) => sunAt(riverside, time - 8 * 3_600_000);
    const turn = (a, b) => Math.abs(((a - b + 540) % 360) - 180);
    const byDay = pairs.map(([, row]) => row).filter(({ elevation }) => elevation > 1);
    expect(byDay.length).toBeGreaterThan(4000);
    expect(Math.max(...byDay.map((row) => Math.abs(sun(row.time).elevation - row.apparent_elevation)))).toBeLessThan(
      0.1,
    );
    expect(Math.max(...byDay.map((row) => turn(sun(row.time).azimuth, row.azimuth)))).toBeLessThan(0.1);
  });
});
