import { renameSync } from 'node:fs';
import { expect, test } from 'vitest';
import { enter, go, home, open, poll, query, runsOf, stat, trace, url } from './climate-site.ts';
import { openPage, overflow, startUi } from './harness.ts';

async function centreOf(page, station) {
  const { customdata } = await trace(page, 'Station map', 'Stations');
  const box = await page
    .locator('.scatterlayer .trace')
    .last()
    .locator('.point')
    .nth(customdata.indexOf(station))
    .boundingBox();
  return [box.x + box.width / 2, box.y + box.height / 2];
}

async function clickOnMap(page, station) {
  await page.mouse.move(...(await centreOf(page, station)), { steps: 2 });
  await page.locator('.hovertext', { hasText: station }).waitFor();
  await page.mouse.down();
  await page.mouse.up();
}

test('from the map through clustering to a cluster, whose runs are not repeated', async () => {
  const page = await open('stations', '');
  expect(await trace(page, 'Station map', 'Stations')).toMatchObject({
    x: [-106, -104, -106, -102, -102],
    y: [39, 41, 43, 43, 37],
  });
  await enter(page, 'k', 2);
  await page.getByLabel('Clustering', { exact: true }).check();
  await page.getByRole('progressbar', { name: 'Clustering the stations' }).waitFor();
  await page.getByText('Left out, for want of one of these: 2 stations').waitFor();
  const groups = async () => {
    const { color } = (await trace(page, 'Station map', 'Stations')).marker;
    return color.map((each) => color.indexOf(each));
  };
  await poll(groups).toEqual([0, 0, 2, 2, 4]);

  await clickOnMap(page, '00002');
  await page.getByRole('link', { name: 'Explore 239 hours' }).click();
  expect(await stat(page, 'Mean temperature')).toBe('16.5 °C');
  expect(page.url()).toMatch(/#\/climate\/summary\?.*cluster=\d/);

  // A second server knows the runs only from their records.
  const again = await openPage(page.url().replace(url, await startUi(home)));
  expect(await stat(again, 'Mean temperature')).toBe('16.5 °C');
  expect(await runsOf('qclcd-series')).toMatchObject([{ params: { wbans: ['00001', '00002'] } }]);
  expect(await runsOf('qclcd-clusters')).toMatchObject([{ params: { k: 2, location: false } }]);

  await go(page, 'Stations');
  await page.getByLabel('Use location').check();
  await poll(() => runsOf('qclcd-clusters')).toMatchObject([{ status: 'succeeded', params: { location: true } }, {}]);
  expect(query(page)).toMatchObject({ stations: '00001,00002', location: 'true' });
});

test('a station is picked by a click, and a set by the list or a box', async () => {
  const page = await open('stations', '');
  await clickOnMap(page, '00003');
  await page.getByRole('heading', { name: 'Cold <img src=x> West, CO' }).waitFor();
  await page.getByRole('checkbox', { name: 'Dry, CO' }).check();
  expect(query(page).stations).toBe('00003,00005');

  await page.getByRole('button', { name: 'Box Select' }).click();
  const [[left, bottom], [right, top]] = [await centreOf(page, '00001'), await centreOf(page, '00002')];
  await page.mouse.move(left - 20, bottom + 20);
  await page.mouse.down();
  await page.mouse.move(right + 20, top - 20, { steps: 4 });
  await page.mouse.up();
  await poll(() => query(page).stations).toBe('00001,00002');
});

test('what a station lacks is explained, and its year can be picked', async () => {
  const page = await open('summary', 'stations=00005', { width: 390 });
  expect(await stat(page, 'Mean temperature')).toBe('11.5 °C');
  await page.getByText('This needs humidity, and this station has no hour with that in 2013.').waitFor();
  expect(await overflow(page)).toBe(0);
  for (const tab of ['Psychrometric', 'Outdoor comfort']) {
    await go(page, tab);
    await page.getByText(/This needs temperature.* humidity/).waitFor();
    expect(await page.getByRole('figure').count()).toBe(0);
  }
  await go(page, 'Summary');
  await page.getByLabel('Year').selectOption('2012');
  await poll(() => stat(page, 'Mean temperature')).toBe('33.0 °C');
  expect((await runsOf('qclcd-series')).filter(({ params }) => params.wbans.join() === '00005')).toHaveLength(1);

  await page.goto(`${url}/#/climate/sun?stations=13874`);
  await page.getByText("The sun's path needs a position").waitFor();
  await page.goto(`${url}/#/climate/wind?stations=nowhere&year=x`);
  await page.getByText('No station is chosen').waitFor();
});

test('a failed run is shown with its cause, and can be tried again', async () => {
  const [{ id, tables }] = await runsOf('qclcd-clean');
  const [part] = tables.find(({ name }) => name === 'hourly').parts;
  const page = await open('stations', `run=${id}`);
  await page.getByRole('checkbox', { name: 'Cold East, CO' }).waitFor();
  renameSync(part, `${part}.away`);
  try {
    await page.getByRole('checkbox', { name: 'Cold East, CO' }).check();
    await page
      .getByRole('alert')
      .getByText(/hourly series failed\..*no files/)
      .waitFor();
  } finally {
    renameSync(`${part}.away`, part);
  }
  await page.getByRole('button', { name: 'Try again' }).click();
  await page.getByRole('link', { name: 'Explore 239 hours' }).waitFor();
});
