import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { dataPath, describeWithData } from '../support/data.ts';
import { tempFolder } from '../support/folders.ts';
import { runJob } from '../support/run.ts';
import { openPage, overflow, plotted, startUi } from './harness.ts';

const home = tempFolder();
let url;

beforeAll(async () => {
  url = await startUi(home);
});

/** Runs a job on inputs given as [file name, content], and opens its charts. */
async function chartsOf(job, files, params = {}) {
  const folder = tempFolder(Object.fromEntries(Object.values(files)));
  const inputs = Object.fromEntries(Object.entries(files).map(([name, [file]]) => [name, join(folder, file)]));
  const { record } = await runJob(job, { inputs, params }, { home });
  return openPage(`${url}/#/runs/${record.id}/charts`, { width: 380 });
}

const firstTrace = async (page, label) => (await plotted(page, label)).data[0];

test('the province map steps through years on one scale, with zero as zero', async () => {
  const wave = (indicativo, month) =>
    [1, 2, 3, 4].map((day) => ({ fecha: `${month}-0${day}`, indicativo, nombre: '', provincia: '', tmax: '41,5' }));
  const days = [
    wave('A', '2017-07'),
    wave('A', '2018-07'),
    wave('A', '2018-08'),
    wave('B', '2018-07'),
    wave('B', '2020-07'),
  ].flat();
  const page = await chartsOf('aemet-heat-waves', {
    daily: ['daily.json', JSON.stringify(days)],
    stations: ['stations.csv', 'Cordoba;A;Montoro\nAraba/alava;B;Vitoria\n'],
  });
  const map = async () => {
    const { locations, z, zmin, zmax } = await firstTrace(page, 'Heat waves by province');
    const hot = Object.fromEntries(locations.flatMap((id, index) => (z[index] === 0 ? [] : [[id, z[index]]])));
    return { provinces: locations.length, hot, scale: [zmin, zmax] };
  };
  expect(await map()).toEqual({ provinces: 52, hot: { '01': 1 }, scale: [0, 2] });
  const outlines = await page.locator('.choroplethlocation[d]').count();
  expect(outlines).toBe(52);
  await page.getByRole('slider').press('ArrowLeft');
  await expect.poll(map).toEqual({ provinces: 52, hot: {}, scale: [0, 2] });
  await page.getByLabel('Year', { exact: true }).selectOption('2018');
  await expect.poll(map).toEqual({ provinces: 52, hot: { '01': 1, 14: 2 }, scale: [0, 2] });
  // A province with no wave has no temperature, which is not 0 °C.
  await page.getByLabel('Measure').selectOption('mean_tmax');
  await expect.poll(map).toMatchObject({ provinces: 2, hot: { '01': 41.5, 14: 41.5 } });
  expect(await firstTrace(page, 'Heat waves by year')).toMatchObject({ x: [2017, 2018, 2020], y: [1, 3, 1] });
  expect(await overflow(page)).toBe(0);
});

test('each year has a bar of the months that it won', async () => {
  const highs = { '2010-1': 20, '2010-2': 20, '2010-3': 25, '2011-1': 21, '2011-2': 22, '2011-3': 24 };
  const rows = Object.entries(highs).map(([fecha, high]) => ({ fecha, indicativo: 'A', ta_max: `${high}.0(05)` }));
  const page = await chartsOf('aemet-hottest-year', { monthly: ['monthly.json', JSON.stringify(rows)] });
  expect(await firstTrace(page, 'Months won by each year')).toMatchObject({ x: [2010, 2011], y: [1, 2] });
});

test('the reader chooses the countries that have a line', async () => {
  const readings = ['SP1,20170102,TMAX,150', 'SP1,20170101,TMAX,120', 'SP2,20170101,TMAX,135', 'FR1,20170101,TMAX,-20'];
  const page = await chartsOf('ghcn-warehouse', {
    readings: ['2017.csv', readings.map((reading) => `${reading},,,E,\n`).join('')],
    countries: ['countries.txt', 'FR France\nSP Spain\n'],
  });
  const lines = async () =>
    (await plotted(page, 'Daily maximum by country')).data.map(({ name, x, y }) => [name, x, y]);
  expect(await lines()).toEqual([['Spain', ['2017-01-01', '2017-01-02'], [13.5, 15]]]);
  await page.getByRole('combobox', { name: 'Country' }).pressSequentially('fr');
  await page.keyboard.press('Enter');
  await page.getByRole('button', { name: 'Remove Spain' }).click();
  await page.reload();
  expect(await lines()).toEqual([['France', ['2017-01-01'], [-2]]]);
});

test('planets are coloured by their index, and Earth is marked', async () => {
  const planets = `pl_name,pl_insol,pl_radj\nWarm,3,${1 / 11.209}\nGiant,900,1\n`;
  const page = await chartsOf('exoplanet-esi', { planets: ['planets.csv', planets] });
  const [points, earth] = (await plotted(page, 'Earth-like planets')).data;
  const esi = 1 - Math.sqrt(0.5 ** 2 / 2);
  expect(points).toMatchObject({ x: [3], y: [expect.closeTo(1)], marker: { color: [expect.closeTo(esi, 6)] } });
  expect(earth).toMatchObject({ name: 'Earth', x: [1], y: [1] });
});

test('k-means converges on the least sum of squared distances', async () => {
  const params = { k: 2, features: 'x', standardize: false };
  const page = await chartsOf('kmeans', { points: ['points.csv', 'x\n0\n2\n100\n104\n'] }, params);
  const { x, y } = await firstTrace(page, 'Convergence of clusters');
  expect([x[0], y.at(-1)]).toEqual([1, expect.closeTo(1 + 1 + 4 + 4)]);
});

describeWithData('on the real data', () => {
  test('the 2021 season has its published points and laps led', async () => {
    const { record } = await runJob(
      'f1-season',
      { inputs: { f1: dataPath('f1') }, params: { season: 2021 } },
      { home },
    );
    const page = await openPage(`${url}/#/runs/${record.id}/charts`);
    const leaders = async () => {
      const { customdata, x } = await firstTrace(page, 'Drivers');
      return [customdata[0], x[0], customdata[1], x[1]];
    };
    expect(await leaders()).toEqual(['Max Verstappen', 388.5, 'Lewis Hamilton', 385.5]);
    await page.getByLabel('Measure').first().selectOption('laps_led');
    await expect.poll(leaders).toEqual(['Max Verstappen', 652, 'Lewis Hamilton', 297]);
  });
});
