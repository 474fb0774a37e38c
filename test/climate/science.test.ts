import { describe, expect, test } from 'vitest';
import { comfortBand, prevailingMean } from '../../studies/climate/web/science/adaptive-comfort.ts';
import { isDuring } from '../../studies/climate/web/science/calendar.ts';
import { DEFAULT_BASES, degreeDays } from '../../studies/climate/web/science/degree-days.ts';
import { moistAir, standardPressure } from '../../studies/climate/web/science/psychrometrics.ts';
import { deviation, mean, meanAngle, quantiles } from '../../studies/climate/web/science/statistics.ts';
import { standardTimeZone, sunAt } from '../../studies/climate/web/science/sun.ts';
import { STRESS_CATEGORIES, stressCategory, utci } from '../../studies/climate/web/science/utci.ts';
import { DEFAULT_LIMITS, ventilationVerdict } from '../../studies/climate/web/science/ventilation.ts';
import { SECTORS, sectorOf, windRose } from '../../studies/climate/web/science/wind-rose.ts';

describe('UTCI', () => {
  // The reference values of pythermalcomfort and of the R package comf, at 50% humidity.
  test.each([
    [25, 25, 1, 24.6],
    [25, 27, 1, 25.2],
    [19, 24, 1, 20.0],
    [19, 14, 1, 16.8],
    [27, 22, 1, 25.5],
    [27, 22, 10, 20.0],
    [27, 22, 16, 15.8],
  ])('air %d °C, radiant %d °C and wind %d m/s give %d', (air, radiant, wind, expected) => {
    expect(Math.abs(utci({ air, radiant, wind, humidity: 50 }) - expected)).toBeLessThan(0.1);
  });

  test('wind is held within the fitted range, and temperatures outside it give nothing', () => {
    const at = (wind, air = 20) => utci({ air, radiant: air, wind, humidity: 50 });
    expect([at(0), at(40), at(2, 51), at(2, -51)]).toEqual([at(0.5), at(17), null, null]);
  });

  test('categories meet at their edges', () => {
    expect([-41, -40, -39, 0, 9, 9.1, 26, 26.1, 46, 47].map(stressCategory)).toEqual([0, 0, 1, 3, 4, 5, 5, 6, 8, 9]);
    expect(STRESS_CATEGORIES[5]).toBe('No thermal stress');
  });
});

test('moist air agrees with the tables of the ASHRAE Handbook', () => {
  // Saturated air at 25 °C. The table allows for air not being an ideal gas, which adds 0.4%.
  const { vapourPressure, humidityRatio, enthalpy } = moistAir(25, 100, 1013.25);
  expect(vapourPressure).toBeCloseTo(31.697, 1);
  expect(humidityRatio / 20.173).toBeCloseTo(1, 2);
  expect(enthalpy / 76.504).toBeCloseTo(1, 2);
  expect(standardPressure(1000)).toBeCloseTo(898.75, 1);
  expect([moistAir(25, 101, 1013), moistAir(999, 50, 1013), moistAir(25, 50, 0)]).toEqual([null, null, null]);
});

test("the sun is where the worked example of NREL's Solar Position Algorithm has it", () => {
  const golden = { latitude: 39.742476, longitude: -105.1786, timeZone: -7 };
  expect(sunAt(golden, Date.UTC(2003, 9, 17, 12, 30, 30))).toEqual({
    elevation: expect.closeTo(90 - 50.11162, 1),
    azimuth: expect.closeTo(194.34024, 1),
  });
});

test.each([
  ['New York', 40.64, -73.76, -5],
  ['Amarillo, an hour ahead of its longitude', 35.22, -101.7, -6],
  ['Phoenix, with no summer time', 33.43, -112.0, -7],
  ['Nome', 64.51, -165.44, -9],
  ['Adelaide', -34.95, 138.53, 9.5],
  ['London', 51.48, -0.45, 0],
])('the standard time zone of %s', (_, latitude, longitude, zone) => {
  expect(standardTimeZone({ latitude, longitude }, 2013)).toBe(zone);
});

test('adaptive comfort follows the week before, within the range of the standard', () => {
  expect(prevailingMean([20, 10, null, 10, 10, null, null, 99])).toBeCloseTo(10 + 10 / (1 + 0.9 + 0.729 + 0.6561), 9);
  expect(prevailingMean([20, 20, 20, null])).toBeNull();
  expect([comfortBand(20, 80), comfortBand(20, 90)]).toEqual([
    [20.5, 27.5],
    [21.5, 26.5],
  ]);
  expect([comfortBand(9.9, 80), comfortBand(33.6, 80)]).toEqual([null, null]);
});

test('degree days are hourly differences over 24, and a gap is no 0 °C', () => {
  expect(degreeDays([-2, 4, 10, 14, null, 18, 30], DEFAULT_BASES)).toEqual({ heating: 0.75, cooling: 0.5 });
  expect(degreeDays([null], DEFAULT_BASES)).toEqual({ heating: null, cooling: null });
});

test('a wind rose has north on both sides of 0°, and counts calm and variable hours apart', () => {
  const sectors = [348.75, 360, 11.2, 11.25, 180, 348.7].map((degrees) => SECTORS[sectorOf(degrees)]);
  expect(sectors).toEqual(['N', 'N', 'N', 'NNE', 'S', 'NNW']);
  const winds = [
    [1, 350],
    [1, 10],
    [20, 90],
    [0, 90],
    [3, null],
    [null, 90],
  ];
  const { petals, ...rest } = windRose(winds.map(([wind_speed, wind_direction]) => ({ wind_speed, wind_direction })));
  expect(rest).toEqual({ hours: 5, calm: 20, variable: 20 });
  expect([petals[0][0], petals[6][4], petals.flat().filter(Boolean).length]).toEqual([40, 20, 2]);
});

test('ventilation limits include their ends, and an unknown hour is neither good nor bad', () => {
  const plain = [9.9, 10, 24, 24.1, null].map((air) => ventilationVerdict(air, null, DEFAULT_LIMITS));
  expect(plain).toEqual(['cold', 'suitable', 'suitable', 'hot', null]);
  const limited = [16, 16.1, null].map((dew) => ventilationVerdict(20, dew, { ...DEFAULT_LIMITS, maxDewPoint: 16 }));
  expect(limited).toEqual(['suitable', 'humid', null]);
});

test('a period may run through New Year and midnight', () => {
  const winterNights = { months: [12, 2], hours: [22, 5] };
  const moments = [
    [12, 22],
    [2, 5],
    [3, 0],
    [1, 6],
  ];
  expect(moments.map(([month, hour]) => isDuring(winterNights, { month, hour }))).toEqual([true, true, false, false]);
});

test('statistics leave gaps out', () => {
  const values = [10, null, 2, 0, 4];
  expect([mean(values), ...quantiles(values, [0, 0.5, 1]), deviation([1, null, 3, 5])]).toEqual([4, 0, 3, 10, 2]);
  expect([mean([null]), ...quantiles([], [0.5]), deviation([1])]).toEqual([null, null, null]);
  expect([meanAngle([350, 10]), meanAngle([340, null, 40]), meanAngle([90, 270])]).toEqual([360, 10, null]);
});
