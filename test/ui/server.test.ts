import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { runSql } from '../support/run.ts';
import { serve } from './site.ts';

const JOB = `
  import { defineJob, z } from 'pintail';
  export default defineJob({
    name: 'big-orders',
    params: z.object({ atLeast: z.number().default(10), unit: z.enum(['kg', 'lb']).default('kg') }),
    inputs: ['orders'],
    tables: { big: 'SELECT amount FROM orders WHERE amount >= $atLeast ORDER BY amount' },
  });`;

const UNLISTED_JOB = `import { writeFileSync } from 'node:fs'; writeFileSync(process.env.PINTAIL_TEST_MARK, '');${JOB}`;

const folder = tempFolder({
  'job.ts': JOB,
  'data/unlisted.ts': UNLISTED_JOB,
  'data/orders.csv': 'amount\n5\n20\n30\n',
  'data-private/orders.csv': 'amount\n77\n',
  'earlier/orders.csv': 'amount\n88\n',
});
const home = tempFolder();
const orders = join(folder, 'data/orders.csv');
let site;
let earlier;

beforeAll(async () => {
  earlier = (await runSql('FROM orders', { inputs: { orders: join(folder, 'earlier') } }, { home })).record;
  site = await serve(home, { jobFiles: [join(folder, 'job.ts')], inputFolders: [join(folder, 'data')] });
});

describe('who may ask', () => {
  test.each([
    [{ host: 'localhost:9000', origin: 'http://localhost:9000', 'sec-fetch-site': 'same-origin' }, 200],
    [{ host: 'other.example' }, 403],
    [{ host: 'localhost.other.example' }, 403],
    [{ host: '127.0.0.1.other.example:4040' }, 403],
    [{ origin: 'https://other.example' }, 403],
    [{ origin: 'null' }, 403],
    [{ origin: 'http://127.0.0.1:1' }, 403],
    [{ 'sec-fetch-site': 'cross-site' }, 403],
    [{ 'sec-fetch-site': 'same-site' }, 403],
  ])('%j gets %i', async (headers, status) => {
    const answer = await site.send('/api/runs', { headers });
    expect([answer.status, String(answer.bytes).includes(earlier.id)]).toEqual([status, status === 200]);
  });

  test('a link from another site opens the front page, under a strict policy', async () => {
    const { status, headers } = await site.send('/', { headers: { 'sec-fetch-site': 'cross-site' } });
    expect(status).toBe(200);
    expect(headers['content-security-policy']).toMatch(
      /default-src 'none'.*script-src 'self';.*frame-ancestors 'none'/,
    );
  });

  test('neither a form nor a GET changes anything', async () => {
    const body = JSON.stringify({ job: 'file:1', inputs: { orders: [orders] } });
    for (const type of ['text/plain', 'application/x-www-form-urlencoded', 'multipart/form-data; boundary=a']) {
      expect((await site.send('/api/runs', { method: 'POST', headers: { 'content-type': type }, body })).status).toBe(
        415,
      );
    }
    for (const action of ['cancel', 'resume']) {
      expect((await site.send(`/api/runs/${earlier.id}/${action}`)).status).toBe(404);
    }
    expect(await site.get('/api/runs')).toHaveLength(1);
  });

  test.each([
    '/assets/../../package.json',
    '/assets/..%2F..%2Fpackage.json',
    '/assets/..%2Fcli.js',
    '/api/runs/..%2F..%2Fruns',
    '/api/runs/%00',
    '/api/runs/RUN/tables/..%2Frecord.json',
    '/api/runs/RUN/charts/0',
  ])('%s is not found', async (path) => {
    expect((await site.send(path.replace('RUN', earlier.id))).status).toBe(404);
  });
});

describe('starting a job', () => {
  const rowsOf = async ({ json: { id } }) => {
    await expect.poll(async () => (await site.get(`/api/runs/${id}`)).status, { timeout: 60_000 }).toBe('succeeded');
    return (await site.get(`/api/runs/${id}/tables/big`)).rows.flat();
  };

  test('the forms are the named files, then the bundled jobs', async () => {
    const [own, ...bundled] = await site.get('/api/jobs');
    expect(own).toMatchObject({
      id: 'file:1',
      name: 'big-orders',
      params: [
        { name: 'atLeast', type: 'number', default: 10 },
        { name: 'unit', choices: ['kg', 'lb'] },
      ],
    });
    expect(bundled.map(({ id }) => id)).toContain('f1-season');
  });

  test("reads the given folders and earlier runs' inputs", async () => {
    const inputs = { orders: [orders, join(folder, 'earlier/*.csv')] };
    const started = await site.post('/api/runs', { job: 'file:1', inputs, params: { atLeast: '25' } });
    expect(await rowsOf(started)).toEqual(['30', '88']);
  });

  test('never loads a file that the request names', async () => {
    process.env.PINTAIL_TEST_MARK = join(folder, 'loaded');
    const { status } = await site.post('/api/runs', {
      job: join(folder, 'data/unlisted.ts'),
      inputs: { orders: [orders] },
    });
    expect([status, existsSync(process.env.PINTAIL_TEST_MARK)]).toEqual([404, false]);
  });

  test.each([
    [{ inputs: {} }, /needs the input "orders"/],
    [{ params: { atLeast: 'many' } }, /atLeast="many"/],
    [{ out: join(folder, 'out') }, /outside the places that these pages may write/],
    [{ out: join(folder, 'earlier') }, /may write/],
    [{ options: { orders: { header: 'perhaps' } } }, /orders.header="perhaps"/],
    [{ splitSize: 1 }, /Unrecognized key: "splitSize"/],
    [{ inputs: { orders: [join(folder, 'data-private/orders.csv')] } }, /outside the places/],
    [{ inputs: { orders: [`${folder}/data/../data-private`] } }, /outside the places/],
    [{ inputs: { orders: [`${folder}/data/{..,a}/data-private/*`] } }, /outside the places/],
    [{ inputs: { orders: ['s3://elsewhere/orders'] } }, /--data s3:/],
  ])('refuses request %#, and starts no run', async (change, message) => {
    const before = await site.get('/api/runs');
    const { status, json } = await site.post('/api/runs', { job: 'file:1', inputs: { orders: [orders] }, ...change });
    expect([status, json.error]).toEqual([400, expect.stringMatching(message)]);
    expect(await site.get('/api/runs')).toHaveLength(before.length);
  });
});
