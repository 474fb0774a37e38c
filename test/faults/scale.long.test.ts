import { join } from 'node:path';
import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { MB } from '../../shared/bytes.ts';
import { advanceRun, startRun } from '../../shared/coordinate/coordinator.ts';
import { RunLayout } from '../../shared/protocol/layout.ts';
import { readRun } from '../../shared/runs/read.ts';
import { ObjectMissing } from '../../shared/stores/errors.ts';
import { tempFolder } from '../support/folders.ts';
import { csv, range, runInStack, testRuntime } from './support/runtime.ts';

const ids = range(20_000);
const t = join(
  tempFolder({
    't.csv': csv(
      'id,k',
      ids.map((id) => [id, id % 50]),
    ),
  }),
  't.csv',
);

/** Holds all that is under `home`, and leaves the rest to the disk. */
function memoryStore(home, disk) {
  const objects = new Map();
  return {
    objects,
    async *list(folder) {
      for (const uri of objects.keys()) if (uri.startsWith(`${folder}/`)) yield { uri };
    },
    stat: async (uri) => (uri.startsWith(home) ? objects.has(uri) && { uri } : disk.stat(uri)),
    async read(uri, options) {
      if (!uri.startsWith(home)) return disk.read(uri, options);
      if (!objects.has(uri)) throw new ObjectMissing(uri);
      return Readable.from([Buffer.from(objects.get(uri))]);
    },
    write: async (uri, body) => void objects.set(uri, body),
    claim: async (uri, body) => !objects.has(uri) && Boolean(objects.set(uri, body)),
    localPath: () => undefined,
  };
}

/** What a task would write had it 128 MB of rows, spread evenly over the buckets that it can meet. */
function syntheticManifest({ id, stage, width, shares: [{ buckets }] }) {
  const { exchange } = stage;
  const coarse = Math.ceil(Math.sqrt(exchange.buckets));
  let [from, to] = [0, width ? Math.ceil(exchange.buckets / width) : (exchange.buckets ?? 1)];
  if (stage.id.endsWith('-merge'))
    [from, to] = [buckets.from * coarse, Math.min(buckets.to * coarse, exchange.buckets)];
  const [bytes, rows] = [Math.floor((128 * MB) / (to - from)), 10_000];
  const segments = range(to - from).map((index) => ({
    from: from + index,
    to: from + index + 1,
    offset: index * bytes,
    bytes,
    rows,
  }));
  const record = {
    id,
    attempts: 1,
    ms: 1,
    bytes: 128 * MB,
    rows: rows * segments.length,
    requests: { reads: 0, writes: 0 },
  };
  return { attempt: id, record, width, object: { uri: `${stage.id}-${id}`, segments }, badRows: [] };
}

test('10,000 mappers of 128 MB stay inside the limits on payloads, history and requests', async () => {
  const runtime = testRuntime({ stragglerMs: 5000 });
  const store = memoryStore(runtime.home, runtime.store);
  runtime.store = store;
  const layout = new RunLayout(runtime, 'r');
  const sql = 'SELECT id, row_number() OVER (PARTITION BY k) FROM t';
  await startRun(runtime, 'small', { sql, inputs: { t }, splitSize: 100_000 });
  // The plan of a small run, with the splits and tuning of a large one.
  const small = new RunLayout(runtime, 'small');
  const plan = JSON.parse(store.objects.get(small.plan(0)));
  for (const scan of Object.values(plan.scans)) scan.splits = range(10_000).map(() => scan.splits[0]);
  Object.assign(plan.tuning, { buckets: 4096, partitionSize: 128 * MB, concurrency: 1000 });
  store.objects.set(layout.plan(0), JSON.stringify(plan));

  let [turns, fetches] = [0, 0];
  let turn = await startRun(runtime, 'r', { sql, inputs: { t } });
  for (; turn.round; turn = await advanceRun(runtime, 'r'), turns++) {
    expect(JSON.stringify(turn).length).toBeLessThan(200 * 1024);
    if (turn.next === 'inlineMap') expect(turn.tasks.length).toBeLessThanOrEqual(41);
    for (const ref of turn.tasks ?? turn.batches.flatMap(({ tasks }) => tasks)) {
      if (ref.task.watch) continue;
      const [stage, id] = ref.task.split('/');
      const task = JSON.parse(store.objects.get(layout.task(stage, id)));
      store.objects.delete(layout.task(stage, id));
      fetches += task.shares[0].pieces?.length ?? 0;
      store.objects.set(layout.manifest(stage, id), JSON.stringify(syntheticManifest(task)));
    }
  }
  expect(turn.next).toBe('succeed');
  const { stages } = await readRun(runtime, 'r');
  expect([stages[0].tasks, stages[1].name, stages[2].tasks]).toEqual([10_000, 'result: merge', 4096]);
  expect(turns).toBeLessThan(20);
  // Without the merge level there would be 10,000 × 4,096.
  expect(fetches).toBeLessThan(1_500_000);
  expect([...store.objects.values()].reduce((most, body) => Math.max(most, body.length), 0)).toBeLessThan(64 * MB);
}, 120_000);

test.each([
  [
    'a sort',
    'SELECT CAST(id AS INTEGER) AS id FROM t ORDER BY k DESC, id',
    ids.toSorted((a, b) => (b % 50) - (a % 50) || a - b),
  ],
  [
    'the order within a key',
    'SELECT CAST(unnest(list(id)) AS INTEGER) AS id, k FROM t GROUP BY k',
    ids.toSorted((a, b) => (a % 50) - (b % 50) || a - b),
  ],
])('a merge level keeps %s', async (_, sql, expected) => {
  const { record, rows } = await runInStack(
    { maxShufflePieces: 4 },
    { sql, inputs: { t }, splitSize: 50_000, partitions: 5 },
  );
  expect(record.stages.map(({ name }) => name)).toContain('result: merge');
  rows.sort((a, b) => Number(a.k ?? 0) - Number(b.k ?? 0));
  expect(rows.map(({ id }) => id)).toEqual(expected);
});
