import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { createWorld, HOME, sleep } from './upload-world.ts';

beforeAll(() => vi.useFakeTimers({ toFake: ['setTimeout', 'Date'] }));
afterAll(() => vi.useRealTimers());

const counts = ({ published }) => published.map(({ files }) => files);

test('3,000 uploads make at most three runs, though their events straggle for five minutes', async () => {
  const world = createWorld({ eventSeconds: 300, deliveries: 1, instant: true });
  await world.play(async () => {
    for (let file = 0; file < 3000; file++) {
      world.upload(`input/set/rows/${file}`);
      if (file % 50 === 0) await sleep(1);
    }
  });
  expect(counts(world).at(-1)).toBe(3000);
  expect(world.runs.size).toBeLessThanOrEqual(3);
});

test('whatever is killed, late or repeated, results never go back and the last has every upload', async () => {
  for (let seed = 1; seed <= 40; seed++) {
    const world = createWorld({ seed, killRate: 0.06, runSeconds: 90, eventSeconds: seed % 2 ? 1 : 60 });
    await world.play(async () => {
      for (let file = 0; file < 12; file++) {
        world.upload(`input/set/rows/${file}`);
        await sleep(world.random() * 25);
      }
    });
    expect(counts(world), `seed ${seed}`).toEqual(counts(world).toSorted((a, b) => a - b));
    expect(counts(world).at(-1), `seed ${seed}`).toBe(12);
  }
});

test('uploads that never pause are still run', async () => {
  const world = createWorld({ deliveries: 1 });
  await world.play(async () => {
    for (let file = 0; file < 250; file++) {
      world.upload(`input/set/rows/${file}`);
      await sleep(5);
    }
  });
  expect(counts(world)).toEqual([expect.toSatisfy((files) => files < 250), 250]);
});

test('stopped batches hold up nothing, and a run that one left behind is waited for', async () => {
  const world = createWorld({ runSeconds: 3000 });
  await world.play(async () => {
    for (const batch of [1, 2, 3]) {
      world.upload(`input/set/rows/${batch}`);
      await sleep(30);
      if (batch < 3) world.batches.get(`set-${batch}`).running = false;
    }
    expect([...world.runs.values()].map(({ running }) => running)).toEqual([true]);
  });
  expect(counts(world)).toEqual([1, 3]);
});

test('a job waits for a required input, does without an optional one, and may read an earlier job', async () => {
  const world = createWorld({
    triggers: {
      set: {
        on: { upload: 'stack://input/set/' },
        steps: [
          {
            job: 'clean',
            inputs: {
              rows: 'stack://input/set/rows/',
              list: 'stack://input/set/*list.csv',
              extra: 'stack://input/set/extra/',
            },
            params: { k: 3 },
            out: 'stack://output/set/clean',
          },
          {
            job: 'sum',
            inputs: { rows: 'stack://output/set/clean/result/' },
            out: 'stack://output/set/sum',
            incremental: false,
          },
        ],
      },
    },
  });
  const status = () => world.objects.get(`${HOME}/output/set/clean/_STATUS.txt`);
  await world.play(async () => world.upload('input/set/rows/1'));
  expect(world.runs.size).toBe(0);
  expect(status()).toMatch(/Waiting for input "list".*input\/set\/\*list.csv/);

  await world.play(async () => world.upload('input/set/2021 list.csv'));
  expect([...world.runs.values()].map(({ input }) => input)).toEqual([
    {
      job: 'clean',
      inputs: { rows: [`${HOME}/input/set/rows/`], list: [`${HOME}/input/set/*list.csv`] },
      incremental: true,
      params: { k: 3 },
      out: `${HOME}/output/set/clean`,
    },
    {
      job: 'sum',
      inputs: { rows: [`${HOME}/output/set/clean/result/`] },
      incremental: false,
      out: `${HOME}/output/set/sum`,
    },
  ]);
  expect(status()).toMatch(/succeeded/);
});

test.each(['input/set/rows/', 'input/loose.csv', 'input/constructor/x', 'output/set/x', 'requests/a.json.error.txt'])(
  '%s starts nothing',
  async (key) => {
    const world = createWorld({});
    await world.play(async () => world.upload(key));
    expect([world.batches.size, world.runs.size, world.objects.size]).toEqual([0, 0, 1]);
  },
);

const count = { job: 'count', inputs: { rows: 's3://shop/orders/' }, out: 's3://shop/orders-count' };

test("in another bucket, a delete is a change, and the trigger's own output is not", async () => {
  const world = createWorld({ triggers: { fresh: { on: { upload: 's3://shop/orders' }, ...count } } });
  await world.play(async () => ['a', 'b', 'c'].map((name) => world.upload(`s3://shop/orders/${name}`)));
  await world.play(async () => world.remove('s3://shop/orders/b'));
  await world.play(async () => world.upload('s3://shop/other/a'));
  expect(counts(world)).toEqual([3, 2]);
});

test('a schedule runs once a tick, and ticks that come during a run become one more run', async () => {
  const world = createWorld({
    runSeconds: 3000,
    triggers: { nightly: { on: { schedule: 'rate(1 minute)' }, ...count } },
  });
  world.objects.set('s3://shop/orders/a', '');
  await world.play(async () => world.tick('nightly'));
  expect(world.runs.size).toBe(1);
  await world.play(async () => {
    for (const name of ['nightly', 'nightly', 'nightly', 'removed']) {
      world.tick(name);
      await sleep(30);
    }
  });
  expect(world.runs.size).toBe(3);
});

test('a chained trigger reads only whole outputs, keeps getting turns, and ends with the last', async () => {
  const table = 's3://shop/orders-count/result/';
  const triggers = {
    first: { on: { upload: 's3://shop/orders/' }, ...count },
    second: { on: { upload: table }, job: 'sum', inputs: { rows: table }, out: 's3://shop/sum' },
  };
  for (let seed = 1; seed <= 10; seed++) {
    const world = createWorld({ seed, triggers, killRate: 0.03, publishSeconds: 40 });
    await world.play(async () => {
      for (let file = 0; file < 12; file++) {
        world.upload(`s3://shop/orders/${file}`);
        await sleep(45);
      }
    });
    const reads = world.published.filter(({ job }) => job === 'sum').map(({ read }) => read);
    expect(reads.length, `seed ${seed}`).toBeGreaterThan(2);
    for (const read of reads) expect(read, `seed ${seed}`).toEqual([expect.any(String), read[0]]);
    expect(reads.at(-1), `seed ${seed}`).toEqual(['12', '12']);
  }
});

test.each([
  ["reads the other's output", { inputs: { rows: 's3://shop/orders-count/result/' }, out: 's3://shop/sum' }],
  ['has the same output', count],
])('of two schedules that fire together, one waits if it %s', async (_, step) => {
  const on = { schedule: 'cron(0 3 * * ? *)' };
  const triggers = { first: { on, ...count }, second: { on, ...step, job: 'sum' } };
  for (let seed = 1; seed <= 10; seed++) {
    const world = createWorld({ seed, triggers, deliveries: 1, eventSeconds: 0.1, killRate: 0.03, publishSeconds: 5 });
    for (const key of ['orders/a', 'orders-count/result/old']) world.objects.set(`s3://shop/${key}`, '');
    let mostAtOnce = 0;
    await world.play(async () => {
      for (const name of Object.keys(triggers)) world.tick(name);
      for (let second = 0; second < 120; second++, await sleep(1)) {
        mostAtOnce = Math.max(mostAtOnce, [...world.runs.values()].filter(({ running }) => running).length);
      }
    });
    expect([world.runs.size, mostAtOnce], `seed ${seed}`).toEqual([2, 1]);
  }
});
