import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineFunction, defineJob } from 'pintail';
import { beforeAll, expect, test } from 'vitest';
import { createStore } from '../../shared/stores/create-store.ts';
import { tempFolder } from '../support/folders.ts';
import { runJob, runSql } from '../support/run.ts';
import { openPage, overflow, plotted, startUi } from './harness.ts';

const folder = tempFolder({
  'orders.csv': `shop,amount\n${Array.from({ length: 600 }, (_, index) => `shop ${index % 3},${index + 1}`).join('\n')}\n`,
  'big.ts': `import { defineJob, z } from 'pintail';
    export default defineJob({
      name: 'big-orders',
      params: z.object({ atLeast: z.int().max(1000), shop: z.enum(['shop 0', 'shop 1']), doubled: z.boolean().default(false) }),
      inputs: ['orders'],
      tables: { big: 'SELECT if($doubled, 2, 1) * amount AS amount FROM orders WHERE amount >= $atLeast AND shop = $shop ORDER BY 1' },
    });`,
});
const inputs = { orders: join(folder, 'orders.csv') };
const home = tempFolder();
let url;

beforeAll(async () => {
  url = await startUi(home, ['big.ts'], { cwd: folder });
});

const badge = (page) => page.locator('.page-header .badge').innerText();
const cells = (page, table, column) =>
  page.getByRole('table', { name: table }).locator(`tbody td:nth-of-type(${column})`).allInnerTexts();

/** Starts a run whose reducers wait for `release`. */
function heldRun() {
  let release;
  const gate = new Promise((resolve) => {
    release = resolve;
  });
  const intercept = (functions) => ({ ...functions, Reducer: (event) => gate.then(() => functions.Reducer(event)) });
  const sql = 'SELECT shop, sum(amount) AS total FROM orders GROUP BY shop';
  return { release, ended: runSql(sql, { inputs, splitSize: '2KB', partitions: 2 }, { home, intercept }) };
}

test('a run appears, and its graph follows it to the end', async () => {
  const page = await openPage(url);
  await page.getByText('No runs yet').waitFor();
  const { release, ended } = heldRun();
  await page.getByRole('link', { name: 'sql', exact: true }).click();
  await page.getByRole('button', { name: /^Stage 2, .*: running, 0\/2 tasks$/ }).waitFor();
  expect(await badge(page)).toBe('running');
  release();
  await page.getByRole('button', { name: /^Stage 2, .*: succeeded, 2\/2 tasks$/ }).press('Enter');
  await expect.poll(() => badge(page)).toBe('succeeded');
  const { record } = await ended;
  const shown = await page
    .getByRole('region', { name: /^Stage 2/ })
    .locator('pre')
    .innerText();
  expect(shown.replace(/\s/g, '')).toBe(record.stages[1].sql.replace(/\s/g, ''));
  expect((await cells(page, 'Stages', 5)).at(-1)).toBe('3');
});

test('a run can be cancelled, and then resumed', async () => {
  const { release, ended } = heldRun();
  const page = await openPage(`${url}/#/runs?status=running`);
  await page.getByRole('link', { name: 'sql', exact: true }).click();
  await page.getByRole('button', { name: /^Stage 2, .*: running/ }).waitFor();
  const stopped = expect(ended).rejects.toThrow(/cancelled/);
  await page.getByRole('button', { name: 'Cancel' }).click();
  await stopped;
  release();
  await page.getByRole('button', { name: 'Resume' }).click();
  await expect.poll(() => badge(page)).toBe('succeeded');
  await page.getByRole('link', { name: /^Tables/ }).click();
  await expect.poll(async () => (await cells(page, 'result', 2)).sort()).toEqual(['59900', '60100', '60300']);
});

test('the timeline shows each task, the retry and the straggler', async () => {
  const store = createStore();
  const claim = store.claim.bind(store);
  let failures = 1;
  store.claim = (uri, body) =>
    uri.includes('manifests') && failures-- > 0 ? Promise.reject(new Error('lost')) : claim(uri, body);
  const dawdle = (amount) => {
    if (amount === 600) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 4000);
    return amount;
  };
  const job = defineJob({
    name: 'uneven',
    inputs: ['orders'],
    functions: { dawdle: defineFunction({ args: ['DOUBLE'], returns: 'DOUBLE', run: dawdle }) },
    tables: { slow: 'SELECT dawdle(amount) AS amount FROM orders' },
  });
  const { record } = await runJob(job, { inputs, splitSize: '1KB', concurrency: 1 }, { home, store });
  const tasks = record.stages
    .flatMap(({ taskRecords }) => taskRecords)
    .sort((a, b) => a.startedAt.localeCompare(b.startedAt));
  const page = await openPage(`${url}/#/runs/${record.id}`, { width: 380 });
  const [bars, retried, stragglers] = (await plotted(page, 'Task timeline')).data;
  expect(bars.x).toEqual(tasks.map(({ ms }) => ms / 1000));
  expect(bars.base).toEqual(
    tasks.map(({ startedAt }) => (Date.parse(startedAt) - Date.parse(record.startedAt)) / 1000),
  );
  expect(retried.hovertext).toEqual([expect.stringContaining('on attempt 2')]);
  expect(stragglers.hovertext).toContainEqual(
    expect.stringContaining(`task ${tasks.find(({ ms }) => ms >= 4000).id}<`),
  );
  expect(await cells(page, 'Stages', 3)).toEqual(['1']);
  expect(await overflow(page)).toBe(0);
});

test('a failed run shows its error as text', async () => {
  const { record } = await runSql(`SELECT error('<img src=x> broke')`, {}, { home }).catch((error) => error);
  const page = await openPage(`${url}/#/runs/${record.id}`);
  expect(await page.getByRole('alert').innerText()).toContain('<img src=x> broke');
  expect(await page.locator('img').count()).toBe(0);
  await page.goto(`${url}/#/runs/no-such-run`);
  await page.getByText('There is no run "no-such-run"').waitFor();
});

test('a table is paged, sorted and downloaded, and a reload keeps the view', async () => {
  const { record } = await runSql(`SELECT amount, '=' || shop AS shop FROM orders`, { inputs }, { home });
  const page = await openPage(`${url}/#/runs/${record.id}/tables`, { width: 380 });
  const first = async () => (await cells(page, 'result', 1))[0];
  await page.getByRole('button', { name: 'Next' }).click();
  await expect.poll(first).toBe('51');
  await page.getByRole('button', { name: 'amount' }).press('Enter');
  await page.getByRole('button', { name: 'amount' }).press('Enter');
  await expect.poll(first).toBe('600');
  await page.getByLabel('Page').fill('12');
  await page.keyboard.press('Enter');
  await page.reload();
  await expect.poll(first).toBe('50');
  expect(await overflow(page)).toBe(0);

  const download = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Download CSV' }).click();
  const lines = readFileSync(await (await download).path(), 'utf8')
    .trim()
    .split('\n');
  expect([lines.length, lines[1]]).toEqual([601, "600,'=shop 2"]);
});

test("the form starts a user's job, and can start it again", async () => {
  const page = await openPage(`${url}/#/start`, { width: 380 });
  await page.getByRole('link', { name: 'big-orders' }).click();
  await page.getByLabel('orders').fill('orders.csv');
  await page.getByLabel('shop').selectOption('shop 1');
  await page.getByLabel('doubled').check();
  await page.getByLabel('atLeast').fill('5000');
  await page.keyboard.press('Enter');
  expect(await page.getByRole('alert').innerText()).toMatch(/atLeast="5000".*1000/);
  expect(await page.locator('pre').innerText()).toContain(`--param 'shop=shop 1'`);
  expect(await overflow(page)).toBe(0);
  await page.getByLabel('atLeast').fill('595');
  await page.keyboard.press('Enter');
  await page.getByRole('link', { name: /^Tables/ }).click();
  await expect.poll(() => cells(page, 'big', 1)).toEqual(['1192', '1198']);
  await page.getByRole('link', { name: 'Run again' }).click();
  expect(await page.getByLabel('atLeast').inputValue()).toBe('595');
  expect(await page.getByLabel('orders').inputValue()).toBe(inputs.orders);
});
