import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, expect } from 'vitest';
import { startPintail } from '../support/run.ts';

const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

const servers = [];
const contexts = [];
const problems = [];
let browser;

afterEach(async () => {
  for (const context of contexts.splice(0)) await context.close();
  expect(problems.splice(0), 'script errors, policy violations and requests to the network').toEqual([]);
});

afterAll(async () => {
  await browser?.close();
  for (const { child, ended } of servers) {
    child.kill('SIGINT');
    await ended;
  }
});

/** Starts the real `pintail ui` on the runs in `home`, until the file's tests end. Gives its address. */
export async function startUi(home, args = [], options = {}) {
  const server = startPintail(['ui', '--port', '0', ...args], { home, ...options });
  servers.push(server);
  return new Promise((resolve, reject) => {
    server.child.stdout.once('data', (line) => resolve(line.trim()));
    server.ended.then(({ stderr }) => reject(new Error(`pintail ui ended: ${stderr}`)));
  });
}

/** A page that lasts for one test, and fails it by throwing, breaking the content policy or leaving the machine. */
export async function openPage(url, { width = 1280, height = 900 } = {}) {
  browser ??= await chromium.launch({ executablePath: findChromium(), args: FLAGS });
  const context = await browser.newContext({ viewport: { width, height }, locale: 'en-US', timezoneId: 'UTC' });
  contexts.push(context);
  context.setDefaultTimeout(20_000);
  const page = await context.newPage();
  page.on('pageerror', (error) => problems.push(error.stack));
  page.on('console', (message) => {
    // The browser logs each refusal by the server, which some tests ask for.
    if (message.type() === 'error' && !/^Failed to load resource/.test(message.text())) problems.push(message.text());
  });
  page.on('request', (request) => {
    if (!/^(http:\/\/127\.0\.0\.1:|file:|data:|blob:)/.test(request.url())) problems.push(request.url());
  });
  await page.goto(url);
  return page;
}

/** The traces and layout that Plotly has drawn in the figure with this label. After a click, use `expect.poll`. */
export async function plotted(page, label) {
  const plot = page.getByRole('figure', { name: label, exact: true }).locator('.js-plotly-plot[aria-busy=false]');
  return JSON.parse(await plot.evaluate(({ data, layout }) => JSON.stringify({ data, layout })));
}

/** How many pixels wider than its window the page is. */
export function overflow(page) {
  return page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);
}

function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const folders = process.env.PATH.split(delimiter);
  const found = process.env.CHROMIUM ?? names.flatMap((name) => folders.map((at) => join(at, name))).find(existsSync);
  if (!found) throw new Error('The browser tests need Chromium. Put it on PATH, or its path in CHROMIUM.');
  return found;
}
