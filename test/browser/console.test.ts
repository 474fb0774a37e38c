import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { openPage, overflow, plotted, startUi } from './harness.ts';

const CITIES = ['Oslo', 'Lima', '<img src=x>'];
const cwd = tempFolder({
  'sales.csv': `city,unit price\n${Array.from({ length: 120 }, (_, n) => `${CITIES[n % 3]},${n}\n`).join('')}`,
  'rates.txt': 'Oslo|2\nLima|3\n',
  'copy.ts': `import { defineJob } from 'pintail';
    export default defineJob({ name: 'copy', inputs: ['rates'], tables: { copy: 'FROM rates' } });`,
});
const url = await startUi(tempFolder(), ['copy.ts'], { cwd });

async function openConsole(options) {
  const page = await openPage(`${url}/#/sql`, options);
  const editor = page.getByRole('textbox', { name: 'Query' });
  const run = async (sql) => {
    await editor.fill(sql);
    await page.keyboard.press('Control+Enter');
  };
  const column = (n) => page.getByRole('table', { name: 'result' }).locator(`td:nth-of-type(${n})`).allInnerTexts();
  return { page, editor, run, column };
}

test('a query is completed, run, charted, downloaded and found again', async () => {
  const { page, editor, run, column } = await openConsole();
  await editor.fill(" AS total FROM 'sales.csv' GROUP BY city ORDER BY total");
  await page.keyboard.press('Control+Home');
  await page.keyboard.type('SELECT city, sum(un');
  await page.getByRole('option', { name: /^unit price.*bigint/ }).click();
  await page.keyboard.press('Control+Enter');
  // The sums of 0, 3, ... 117, and of the two runs of numbers after it.
  await expect.poll(() => column(2), { timeout: 30_000 }).toEqual(['2340', '2380', '2420']);
  expect(await column(1)).toEqual(CITIES);

  const download = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Download CSV' }).click();
  expect(readFileSync(await (await download).path(), 'utf8')).toContain('city,total\nOslo,2340\n');
  await page.getByRole('link', { name: 'Chart' }).click();
  expect((await plotted(page, 'total by city')).data[0].x).toEqual([2340, 2380, 2420]);
  await page.getByRole('link', { name: 'Result' }).click();

  await run("FROM 'sales.csv'");
  await page.getByText('1–50 of 120').waitFor();
  await page.getByRole('button', { name: 'Next' }).click();
  await expect.poll(async () => (await column(2))[0]).toBe('50');
  await page.reload();
  await page.getByText('51–100 of 120').waitFor();
  await page
    .getByRole('region', { name: 'History' })
    .getByRole('link', { name: /sum\("unit price"\)/ })
    .click();
  await expect.poll(() => editor.innerText()).toContain('sum("unit price")');
  await expect.poll(() => column(1)).toEqual(CITIES);
});

test('an error is marked where it is, a plan is shown, and a run is cancelled', async () => {
  const { page, editor, run } = await openConsole();
  await run("SELECT city,\n  s.prize FROM 'sales.csv' s");
  await expect
    .poll(() => page.locator('.cm-lintRange-error').allInnerTexts(), { timeout: 30_000 })
    .toEqual(['s.prize']);
  await run("FROM '../elsewhere.csv'");
  await expect.poll(() => page.getByRole('alert').innerText()).toMatch(/outside the places/);

  await editor.fill(`SELECT sum(hash(i)) FROM 'sales.csv', range("unit price" + 100000000000) AS r(i)`);
  await page.getByRole('button', { name: 'Explain' }).click();
  expect(await page.getByRole('region', { name: 'Logical plan' }).innerText()).toContain('Scan sales.csv');
  expect(await page.locator('.cm-lintRange-error').count()).toBe(0);
  await page.getByRole('button', { name: /^Run/ }).click();
  await page.getByRole('button', { name: /^Stage 1, .*: running/ }).waitFor();
  await page.getByRole('button', { name: 'Cancel' }).click();
  await page.getByText('The query was cancelled').waitFor();
});

test('on a phone, an input is named with options and queried with a parameter', async () => {
  const { page, editor, column } = await openConsole({ width: 390 });
  await page.getByRole('button', { name: 'Add an input' }).click();
  await page.getByLabel('Name in SQL').fill('rates');
  await page.getByLabel('Files').fill('rates.txt');
  await page.getByLabel('Add a reader option').selectOption('columns');
  await page.getByLabel('columns').fill('city,rate');
  await page.getByRole('button', { name: 'Save' }).click();
  await editor.fill('SELECT rate FROM rates WHERE city = $city');
  await page.getByLabel('$city').fill('Lima');
  await page.keyboard.press('Enter');
  await expect.poll(() => column(1), { timeout: 30_000 }).toEqual(['3']);
  expect(await overflow(page)).toBe(0);
});

test('the start form takes reader options and an output', async () => {
  const page = await openPage(`${url}/#/start/copy`);
  await page.getByLabel('rates').fill('rates.txt');
  await page.getByLabel('Add a reader option').selectOption('columns');
  await page.getByLabel('columns').fill('city,rate');
  await page.getByLabel('out', { exact: true }).fill('published');
  await page.getByLabel('format').selectOption('csv');
  expect(await page.locator('pre').innerText()).toMatch(
    /--option rates.columns=city,rate .*--out published .*--out-format csv/s,
  );
  await page.getByRole('button', { name: 'Run' }).click();
  await expect.poll(() => existsSync(join(cwd, 'published/copy/_SUCCESS')), { timeout: 30_000 }).toBe(true);
  await page.getByRole('link', { name: 'Run again' }).click();
  expect(await page.getByLabel('columns').inputValue()).toBe('city,rate');
});
