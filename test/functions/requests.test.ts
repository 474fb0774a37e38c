import { beforeEach, expect, test } from 'vitest';
import { createTrigger } from '../../functions/trigger.ts';
import { reportFailedRequest } from '../../functions/triggers/requests.ts';
import { runIdSchema } from '../../shared/job/request.ts';
import { sampleEvent, uploadEvent } from '../support/events.ts';
import { memoryStore } from './memory-store.ts';

const home = 's3://bucket';
const FILE = `${home}/requests/orders by region.json`;
const REQUEST = sampleEvent('query', 'bucket');
const TEXT = JSON.stringify(REQUEST);

let objects;
let store;
let started;
let trigger;

beforeEach(() => {
  [objects, started] = [new Map(), new Map()];
  store = memoryStore(objects);
  trigger = createTrigger({ store, home, runs: { start: async (name, input) => started.set(name, input) } });
});

async function upload(content, sequencer, uri = FILE) {
  objects.set(uri, Buffer.from(content));
  return uploadEvent(await store.stat(uri), sequencer);
}

const errorNote = () => objects.get(`${FILE}.error.txt`);

test('each upload of a file is one run, however often its event comes', async () => {
  const event = sampleEvent('s3/request', 'bucket');
  event.Records[0].s3.object.eTag = (await upload(TEXT)).Records[0].s3.object.eTag;
  await Promise.all([trigger(event), trigger(event)]);
  await trigger(event);
  expect([...started]).toEqual([[expect.stringMatching(/^request-orders-by-region-/), REQUEST]]);
  await trigger(await upload(TEXT, '02'));
  expect(started.size).toBe(2);
});

test('a file that is replaced before its event comes runs once, not twice', async () => {
  const events = [await upload('{}', '01'), await upload(TEXT, '02')];
  for (const event of events.reverse()) await trigger(event);
  expect([...started.values()]).toEqual([REQUEST]);
  expect(errorNote()).toBeUndefined();
});

test('any file name gives a valid run id', async () => {
  await trigger(await upload(TEXT, '01', `${home}/requests/a/${'año: *'.repeat(40)}.JSON`));
  expect(runIdSchema.safeParse([...started.keys()][0]).success).toBe(true);
});

test.each([
  ['a byte order mark', Buffer.from(`\ufeff${TEXT}\r\n`)],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
])('a file with %s is read', async (_, content) => {
  await trigger(await upload(content));
  expect([...started.values()]).toEqual([REQUEST]);
});

test.each([
  ['{ "sql": ', /not valid JSON/],
  ['', /not valid JSON/],
  ['[]', /expected object/],
  [{ ...REQUEST, input: {} }, /Unrecognized key: "input"/],
  [{ ...REQUEST, inputs: { orders: '/var/task' } }, /"orders": \/var\/task is not an s3/],
  [{ ...REQUEST, out: '/tmp/out' }, /local path/],
  ...['', '/', '/input/x', '/requests', '/jobs', '/runs/x'].map((key) => [{ ...REQUEST, out: home + key }, /own use/]),
  [{ ...REQUEST, params: { padding: 'x'.repeat(300_000) } }, /at most 200 KB/],
])('invalid file %# leaves an error beside it, until it is put right', async (content, message) => {
  await trigger(await upload(typeof content === 'string' ? content : JSON.stringify(content)));
  expect(errorNote()).toMatch(message);
  expect(started.size).toBe(0);
  await trigger(await upload(TEXT, '02'));
  expect(errorNote()).toBeUndefined();
});

test("a run's own failure is left there too, and a repeated event does not clear it", async () => {
  const event = await upload(TEXT);
  await trigger(event);
  await reportFailedRequest({ store, home }, [...started.keys()][0], { name: 'PintailError', message: 'No "amount".' });
  await trigger(event);
  expect(errorNote()).toMatch(/No "amount"/);
});
