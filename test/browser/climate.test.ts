import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { enter, near, open, poll, range, stat, trace } from './climate-site.ts';
import { plotted } from './harness.ts';

test('summary', async () => {
  const page = await open('summary');
  expect([await stat(page, '1% temperature'), await stat(page, '99% temperature')]).toEqual(['5.0 °C', '28.0 °C']);
  await page.getByText('In 2013 there is data only for January.').waitFor();
  // A day is 5 + 4 + 3 + 2 + 1 degree hours below 10 °C, and 1 + ... + 10 above 18 °C. The missing hour was at 8 °C.
  const degreeDays = async (name) => (await trace(page, 'Degree days', name)).y;
  expect(await degreeDays('Heating')).toEqual([near(148 / 24, 6), ...Array(11).fill(null)]);
  expect((await degreeDays('Cooling'))[0]).toBeCloseTo(550 / 24, 6);
  // At 40° N on its zone's meridian, the January sun is up from about 07:25 to 16:45.
  const { y: byDay } = await trace(page, 'Dry bulb temperature, day and night', 'Day');
  expect([byDay.length, Math.min(...byDay), Math.max(...byDay)]).toEqual([100, 12, 21]);

  await enter(page, 'Cooling base (°C)', 27);
  await page.getByRole('radio', { name: 'US' }).check();
  await poll(async () => (await degreeDays('Cooling'))[0]).toBeCloseTo((10 / 24) * 1.8, 6);
  expect(await page.getByLabel('Cooling base (°F)').inputValue()).toBe('80.6');

  const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('Download CSV').click()]);
  const lines = readFileSync(await download.path(), 'utf8').split('\n');
  expect([lines[0], lines[1], lines[28]].map((line) => line.split(',', 2).join())).toEqual([
    '\uFEFFtime,dry_bulb (°F)',
    '2013-01-01 00:00,41',
    '2013-01-02 03:00,',
  ]);
});

test('temperature and humidity', async () => {
  const page = await open('temperature');
  const daily = async (name) => trace(page, 'Dry bulb temperature by day', name);
  expect([(await daily('Daily range')).customdata[0], (await daily('Daily mean')).y[0]]).toEqual([[5, 28], 16.5]);
  // By the 10th, the week before averages 16.5 °C, so the neutral temperature is 0.31 × 16.5 + 17.8.
  expect((await daily('ASHRAE 55 adaptive, 80%')).customdata[9]).toEqual([near(19.415, 6), near(26.415, 6)]);
  expect((await daily('ASHRAE 55 adaptive, 90%')).customdata[9]).toEqual([near(20.415, 6), near(25.415, 6)]);
  expect((await trace(page, 'Dry bulb temperature through the day', 'Jan')).y).toEqual(
    range(24).map((hour) => hour + 5),
  );
  const heatMap = () => trace(page, 'Dry bulb temperature by day and hour');
  expect((await heatMap()).z[3].slice(0, 3)).toEqual([8, null, 8]);
  expect(await heatMap()).toMatchObject({ zmin: -30, zmax: 45 });
  expect(await page.getByRole('row', { name: 'Jan' }).innerText()).toMatch(/^Jan\s+239\s+16.5\s+6.9\s+5.0\s.*\s28.0$/);

  await page.getByRole('radio', { name: 'Local' }).check();
  await poll(heatMap).toMatchObject({ zmin: 5, zmax: 28 });
  await page.getByRole('radio', { name: 'Humidity' }).check();
  expect((await trace(page, 'Relative humidity by day', '30–70% band')).customdata[0]).toEqual([30, 70]);
});

test('sun path', async () => {
  const page = await open('sun');
  const { r, theta, marker } = await trace(page, 'Sun path', 'Hours');
  // On 1 January the declination is −23°, and at 12:30 the hour angle is 6.6°.
  const noon = marker.color.indexOf(17);
  expect([r[noon], theta[noon]]).toEqual([near(63.3, 0), near(186.8, 0)]);
  expect(Math.min(...(await trace(page, 'Sun path', '21 June')).r.filter(Boolean))).toBeCloseTo(40 - 23.44, 1);
  await page.getByLabel('Colour by').selectOption('Relative humidity');
  await poll(async () => new Set((await trace(page, 'Sun path', 'Hours')).marker.color)).toEqual(new Set([50]));
});

test('wind', async () => {
  const page = await open('wind');
  const petals = async (label) =>
    (await plotted(page, label)).data.flatMap(({ name, r, customdata }) =>
      r.flatMap((share, sector) => (share > 0 ? `${customdata[sector]} ${name} ${share.toFixed(1)}` : [])),
    );
  const year = ['W Under 1.6 m/s 50.2', 'N 3.4–5.5 m/s 49.8'];
  expect([await petals('Wind rose for the year'), await petals('December to February')]).toEqual([year, year]);
  expect(await page.getByText('No hour of this period has a wind report.').count()).toBe(3);
  expect(await petals('Morning, 06:00 to 13:59')).toEqual(['W Under 1.6 m/s 25.0', 'N 3.4–5.5 m/s 75.0']);
  expect((await trace(page, 'Wind speed by day and hour')).z[0][0]).toBeCloseTo(4.47, 2);
  expect((await trace(page, 'Wind direction by day and hour')).z[0][0]).toBe(360);
  await page.getByLabel('First hour').selectOption('12:00');
  await poll(() => petals('Wind rose for the range')).toEqual(['W Under 1.6 m/s 100.0']);
});

test('psychrometric', async () => {
  const page = await open('psychrometric');
  const hours = () => trace(page, 'Psychrometric chart', 'Hours');
  expect((await hours()).z.flat().reduce((sum, count) => sum + count, 0)).toBe(239);
  // From the ASHRAE tables: saturated air at 10 °C holds 7.66 g/kg, and air at 25 °C and 50% holds 9.9.
  const saturation = await trace(page, 'Psychrometric chart', '100%');
  expect(saturation.y[saturation.x.indexOf(10)]).toBeCloseTo(7.66, 1);
  await page.getByLabel('Colour by').selectOption('Wind speed');
  await page.getByLabel('Last hour').selectOption('20:59');
  await page.getByLabel('Filter by').selectOption('Dry bulb temperature');
  await enter(page, 'From (°C)', 25);
  const ten = (value) => Array(10).fill(value);
  await poll(hours).toMatchObject({ x: ten(25), y: ten(near(9.9)), marker: { color: ten(near(1)) } });
  await page.getByLabel('First month').selectOption('Mar');
  await page.getByText('No hour passes the filter.').waitFor();
});

test('natural ventilation', async () => {
  const page = await open('ventilation');
  const suitable = async () => (await trace(page, 'Ventilation by month', 'Suitable')).y.slice(0, 2);
  expect(await suitable()).toEqual([near((100 * 150) / 239, 6), null]);
  const { z, text } = await trace(page, 'Ventilation by day and hour');
  expect([text[4][0], text[5][0], text[19][0], text[20][0], z[3][1]]).toEqual([
    'Too cold',
    'Suitable',
    'Suitable',
    'Too hot',
    null,
  ]);
  await enter(page, 'Lowest (°C)', 12);
  await page.getByLabel('Limit the dew point').check();
  await enter(page, 'Highest dew point (°C)', 10);
  await poll(suitable).toEqual([near((100 * 90) / 239, 6), null]);
});

test('outdoor comfort', async () => {
  const page = await open('comfort');
  await page.getByText(/files hold no radiation.*11\.5 °C higher while the sun is up/).waitFor();
  const at = async (hour) => (await trace(page, 'UTCI by day and hour')).z[hour][0];
  // Published values at 50% and 1 m/s: 24.6 for 25 °C in shade, and 20.0 for 19 °C with a radiant temperature of 24.
  await enter(page, 'Solar gain (°C)', 5);
  await poll(() => at(14)).toBeCloseTo(20, 1);
  expect(await at(20)).toBeCloseTo(24.6, 1);
  expect((await trace(page, 'Thermal stress by day and hour')).text[23][0]).toBe('Moderate heat stress');
  // Only 27 and 28 °C feel hotter than 26.
  expect((await trace(page, 'Thermal stress by month', 'Moderate heat stress')).y[0]).toBeCloseTo(2000 / 239, 6);

  const windy = await at(0);
  await page.getByLabel('In the sun').uncheck();
  await poll(() => at(14)).toBeLessThan(19);
  await page.getByLabel('In the wind').uncheck();
  await poll(() => at(0)).toBeGreaterThan(windy + 5);
});

test('data explorer', async () => {
  const page = await open('data');
  await page.getByLabel('Measure', { exact: true }).selectOption('Dew point');
  expect((await trace(page, 'Dew point by day', 'Daily mean')).y[0]).toBe(6.5);

  await page.getByRole('radio', { name: 'One measure, filtered' }).check();
  await page.getByLabel('Filter by').selectOption('Wind speed');
  await enter(page, 'To (m/s)', 2);
  await poll(async () => (await trace(page, 'Dew point, filtered')).z.map(([first]) => first)).toEqual(
    range(24).map((hour) => (hour < 12 ? null : hour - 5)),
  );

  await page.getByRole('radio', { name: 'Three measures' }).check();
  const { x, y, marker } = await trace(page, 'Each hour');
  expect([x.length, x[0], y[0], marker.color[0]]).toEqual([120, 17, 50, near(1)]);
});
