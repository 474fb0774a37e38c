import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { defineJob } from 'pintail';
import { beforeAll, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { pintail, runJob } from '../support/run.ts';
import { openPage, overflow, plotted } from './harness.ts';

const MARKUP = '</script><a href="#x">a</a>';
const TEMPLATE = '<!-- %{y} &amp; <b>';

const job = defineJob({
  name: 'shops',
  inputs: ['sales'],
  tables: { shops: 'FROM sales', none: 'FROM sales WHERE false' },
  charts: [
    { kind: 'bar', title: 'Bars', table: 'shops', category: 'shop', sort: 'descending', labels: { sold: MARKUP } },
    { kind: 'line', title: 'Lines', table: 'shops', x: 'staff', series: 'shop' },
    { kind: 'scatter', title: 'Points', table: 'shops', x: 'staff', y: 'sold', color: 'shop' },
    { kind: 'map', title: 'States', table: 'shops', atlas: 'us-states', region: 'state' },
    { kind: 'map', title: 'Countries', table: 'shops', atlas: 'world-countries', region: 'state' },
    { kind: 'bar', title: MARKUP, table: 'none', category: 'shop' },
  ],
});

const home = tempFolder();
const data = tempFolder({
  'sales.jsonl': [
    { shop: MARKUP, state: 'Utah', sold: 9, staff: 1 },
    { shop: TEMPLATE, state: 'Georgia', sold: 100, staff: 2 },
    { shop: 'twin', state: 'Ohio', sold: 20, staff: 4 },
    { shop: 'twin', state: 'Peru', sold: null, staff: 3 },
  ]
    .map((row) => JSON.stringify(row))
    .join('\n'),
});
const cwd = tempFolder();
let file;

beforeAll(async () => {
  const { record } = await runJob(job, { inputs: { sales: join(data, 'sales.jsonl') } }, { home });
  file = join(cwd, `pintail-${record.id}.html`);
  expect(await pintail(['report', 'last', '--rows', '3'], { home, cwd })).toMatchObject({
    status: 0,
    stdout: `${file}\n`,
  });
});

test('the report is one file, with no path of this machine', () => {
  expect(readdirSync(cwd)).toHaveLength(1);
  const html = readFileSync(file, 'utf8');
  expect([html.includes(home), html.includes(data)]).toEqual([false, false]);
});

test('its charts work with no server, and show data as text', async () => {
  const page = await openPage(String(pathToFileURL(file)), { width: 380 });
  const bars = async () => (await plotted(page, 'Bars')).data[0].x;
  const texts = (label, part) => page.getByRole('figure', { name: label }).locator(part).allTextContents();
  expect(await bars()).toEqual([100, 20, 9, null]);
  expect(await texts('Bars', '.ytick')).toEqual([TEMPLATE, 'twin', `${MARKUP.slice(0, 26)}…`, 'twin']);
  expect(await texts('Bars', '.xtitle')).toEqual([MARKUP]);
  await page.getByLabel('Order').selectOption('ascending');
  await expect.poll(bars).toEqual([9, 20, 100, null]);
  await page.getByLabel('Measure').first().selectOption('staff');
  await expect.poll(bars).toEqual([1, 2, 3, 4]);

  expect((await plotted(page, 'Lines')).data[0]).toMatchObject({ name: 'twin', x: [3, 4], y: [null, 20] });
  await plotted(page, 'Points');
  expect((await texts('Points', '.legendtext')).sort()).toEqual([TEMPLATE, MARKUP, 'twin']);
  await page.getByText('Not drawn: 1 row').waitFor();
  expect((await plotted(page, 'States')).data[0].z.sort()).toEqual([100, 20, 9]);
  expect((await plotted(page, 'Countries')).data[0]).toMatchObject({ locations: ['268'], z: [100] });
  await page.getByRole('region', { name: MARKUP }).getByText('Nothing to draw').waitFor();
  expect(await page.locator('main a:not(.modebar-btn)').count()).toBe(0);
  expect(await overflow(page)).toBe(0);

  await page.getByText("the first 3 of the table's 4 rows").waitFor();
  const table = page.getByRole('table', { name: 'shops' });
  await table.getByRole('button', { name: 'sold' }).click();
  await expect.poll(() => table.locator('td:first-of-type').allTextContents()).toEqual([MARKUP, 'twin', TEMPLATE]);
});

test('a report that cannot be written says why, and leaves nothing', async () => {
  const { status, stderr } = await pintail(['report', 'last', '--out', cwd], { home });
  expect([status, stderr]).toEqual([2, expect.stringContaining('it is a folder')]);
  expect(readdirSync(join(cwd, '..')).filter((name) => join(cwd, '..', name).startsWith(`${cwd}.`))).toEqual([]);
});
