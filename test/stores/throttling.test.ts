import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { readBytes } from '../../shared/stores/objects.ts';
import { S3Store } from '../../shared/stores/s3-store.ts';
import { runInStack } from '../faults/support/runtime.ts';
import { refusal, startS3Server } from './s3-server.ts';

let s3;
let store;

beforeEach(async () => {
  s3 = await startS3Server(['home']);
  store = new S3Store({ endpoint: s3.endpoint });
  // The waits are jittered, so this makes them short.
  vi.spyOn(Math, 'random').mockReturnValue(0.0005);
});

afterEach(() => {
  s3.close();
  vi.restoreAllMocks();
});

/** Refuses the first `count` requests of each group. Gives how many requests each group has had. */
function throttle(groupOf, count) {
  const seen = new Map();
  s3.intercept = (call, answer) => {
    const group = groupOf(call);
    seen.set(group, (seen.get(group) ?? 0) + 1);
    return group && seen.get(group) <= count ? refusal(503, 'SlowDown') : answer();
  };
  return seen;
}

test('requests that are all throttled at once, again and again, all get through', async () => {
  const keys = Array.from({ length: 10 }, (_, index) => `k${index}`);
  for (const key of keys) s3.put(`home/${key}`, key);
  throttle(({ method, key }) => method + key, 12);
  const read = async (key) => String(await readBytes(store, `s3://home/${key}`));
  const [head, ...bodies] = await Promise.all([store.stat('s3://home/k0'), ...keys.map(read)]);
  expect([head.size, bodies]).toEqual([2, keys]);
});

test('throttling that never ends is a transient error, for the state machine to retry', async () => {
  throttle(() => 'all', Number.POSITIVE_INFINITY);
  await expect(store.write('s3://home/x', '')).rejects.toMatchObject({ name: 'SlowDown' });
});

test("a shuffle's requests are spread over prefixes, and outlast each one's throttling", async () => {
  const ids = Array.from({ length: 600 }, (_, id) => id);
  s3.put('home/data/t.csv', `id\n${ids.join('\n')}\n`);
  const isShuffle = ({ key }) => key.includes('/shuffle/');
  const seen = throttle((call) => isShuffle(call) && call.key.split('/', 2).join('/'), 9);
  const { record, rows } = await runInStack(
    { store, home: 's3://home' },
    {
      sql: 'SELECT CAST(sum(id) AS INTEGER) AS n FROM t GROUP BY id % 2 ORDER BY n',
      inputs: { t: 's3://home/data/t.csv' },
      splitSize: 300,
    },
  );
  expect(rows).toEqual([{ n: 299 * 300 }, { n: 300 * 300 }]);
  expect(record.stages.map(({ attempts }) => attempts)).toEqual(record.stages.map(({ tasks }) => tasks));
  const prefixes = [...seen.keys()].filter(Boolean);
  expect(prefixes.length).toBeGreaterThan(3);
  expect(prefixes.filter((prefix) => prefix.includes(record.id))).toEqual([]);
});
