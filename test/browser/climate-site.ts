/** Cleans a few days of made-up weather, simple enough to work out by hand, and serves the explorer on it. */
import { beforeAll, expect } from 'vitest';
import { listRuns } from '../../shared/runs/read.ts';
import { delimited, qclcdHourly, qclcdList } from '../climate/files.ts';
import { tempFolder } from '../support/folders.ts';
import { runJob } from '../support/run.ts';
import { openPage, plotted, startUi } from './harness.ts';

export const range = (length) => Array.from({ length }, (_, index) => index);
const two = (number) => String(number).padStart(2, '0');
export const near = (value, digits = 1) => expect.closeTo(value, digits);

/**
 * Ten days of January 2013, all alike. At each hour the temperature is `base` plus the hour, so the two warm stations
 * average 5 to 28 °C. The wind is from the north until noon and then from the west. Nothing was reported at 03:00 on
 * the 2nd.
 */
function reports(WBAN, base, north, rest) {
  return range(240).flatMap((index) => {
    const [day, hour] = [Math.floor(index / 24) + 1, index % 24];
    if (day === 2 && hour === 3) return [];
    return {
      ...{ WBAN, Date: `201301${two(day)}`, Time: `${two(hour)}30`, DryBulbCelsius: base + hour, Visibility: 10 },
      ...{ WetBulbCelsius: base + hour - 5, DewPointCelsius: base + hour - 10, RelativeHumidity: 50 },
      ...{
        WindSpeed: hour < 12 ? 10 : 2.23694,
        WindDirection: hour < 12 ? north : 270,
        StationPressure: 29.92,
        ...rest,
      },
    };
  });
}

const listed = (WBAN, Name, Latitude, Longitude) => ({
  WBAN,
  Name,
  State: 'CO',
  Latitude,
  Longitude,
  StationHeight: 0,
  TimeZone: -7,
});

export const home = tempFolder();
const folder = tempFolder({
  '201301hourly.txt': qclcdHourly([
    ...reports('00001', 4, '350'),
    ...reports('00002', 6, '010'),
    ...reports('00003', -30, '350'),
    ...reports('00004', -32, '010'),
    ...reports('00005', 0, '350', { RelativeHumidity: 'M', DewPointCelsius: 'M', WetBulbCelsius: 'M' }),
    { WBAN: '00005', Date: '20120704', DryBulbCelsius: 33 },
  ]),
  'lcd.csv': delimited([{ STATION: '72219013874', DATE: '2013-01-01T00:52:00', HourlyDryBulbTemperature: 50 }]),
  '201301station.txt': qclcdList([
    listed('00001', 'WARM WEST', 39, -106),
    listed('00002', 'WARM EAST', 41, -104),
    listed('00003', 'COLD <img src=x> WEST', 43, -106),
    listed('00004', 'COLD EAST', 43, -102),
    listed('00005', 'DRY', 37, -102),
  ]),
});

export let url;
let runtime;

beforeAll(async () => {
  const inputs = {
    hourly: [`${folder}/201301hourly.txt`, `${folder}/lcd.csv`],
    stations: `${folder}/201301station.txt`,
  };
  [{ runtime }, url] = await Promise.all([runJob('qclcd-clean', { inputs }, { home }), startUi(home)]);
});

export const open = (tab, query = 'stations=00001,00002', options = {}) =>
  openPage(`${url}/#/climate/${tab}?${query}`, options);
export const go = (page, name) => page.getByRole('navigation', { name: 'Climate' }).getByRole('link', { name }).click();
export const trace = async (page, label, name) =>
  (await plotted(page, label)).data.find((each) => !name || each.name === name);
export const poll = (read) => expect.poll(read, { timeout: 20_000 });
export const stat = (page, label) =>
  page.locator('.stats > div', { hasText: label }).locator('dd').first().textContent();
export const runsOf = async (job) => (await listRuns(runtime)).filter((run) => run.job === job);
export const query = (page) => Object.fromEntries(new URLSearchParams(page.url().split('?')[1]));

export async function enter(page, label, value) {
  await page.getByLabel(label, { exact: true }).fill(String(value));
  await page.keyboard.press('Enter');
}
