import { randomLcg } from 'd3-random';
import { centersOf, defineJob, kmeans } from 'pintail';
import { expect, test } from 'vitest';
import { gridFor } from '../../shared/operators/kmeans/grid.ts';
import { step } from '../../shared/operators/kmeans/lloyd.ts';
import { tempFolder } from '../support/folders.ts';
import { runJob } from '../support/run.ts';

const csv = (rows) => `x,y\n${rows.map((row) => `${row.join(',')}\n`).join('')}`;

async function cluster(text, options, request = {}, runner = {}) {
  const clusters = kmeans({ from: 't', features: ['x', 'y'], k: 2, ...options });
  const inputs = { t: { types: { x: 'DOUBLE', y: 'DOUBLE' } } };
  const job = defineJob({ name: 'fit', inputs, tables: { clusters, centers: centersOf('clusters') } });
  const { record, rows } = await runJob(job, { inputs: { t: tempFolder({ 't.csv': text }) }, ...request }, runner);
  const all = await rows('clusters');
  return { record, rows: all, labels: all.map((row) => row.cluster), centers: await rows('centers') };
}

test.each([1, 3])('labels complete rows in order, the largest cluster as 0, with %i restarts', async (restarts) => {
  const { labels, centers, record } = await cluster('x,y\n100,0\n0,0\n,1\n0,2\nnan,1\n102,0\n0,4\n1e300,inf\n', {
    restarts,
  });
  expect(labels).toEqual([1, 0, null, 0, null, 1, 0, null]);
  expect(centers).toEqual([
    { cluster: 0, x: 0, y: 2, size: 3 },
    { cluster: 1, x: 101, y: 0, size: 2 },
  ]);
  expect(record.clusterings).toMatchObject([{ table: 'clusters', points: 5, converged: true }]);
  expect(record.clusterings[0].iterations.at(-1).inertia).toBeCloseTo(10, 9);
});

test('gives the same bits in one task and in turns, for any split, row order and retry', async () => {
  const random = randomLcg(0.5);
  const distinct = Array.from({ length: 70_000 }, () => [random() * 1e3, random() ** 4]);
  const points = [...distinct, ...new Array(20_000).fill(distinct[0])];
  const options = { k: 4, standardize: true, restarts: 2, maxIterations: 3 };
  let calls = 0;
  const intercept = (functions) => ({
    ...functions,
    Mapper: (event) => (++calls % 7 === 0 ? Promise.reject(new Error('crash')) : functions.Mapper(event)),
  });

  const whole = await cluster(csv(points), options);
  const turns = await cluster(csv(points.toReversed()), options, { splitSize: 900_000, partitions: 2 }, { intercept });
  expect(turns.centers).toEqual(whole.centers);
  expect(turns.record.clusterings).toEqual(whole.record.clusterings);
  expect(turns.labels.toReversed().join()).toBe(whole.labels.join());
  expect(whole.record.clusterings[0]).toMatchObject({ converged: false, iterations: { length: 3 } });

  const iterations = turns.record.stages.filter(({ name }) => name.includes('iteration'));
  expect(iterations).toMatchObject([{ name: 'clusters: k-means iterations 1 to 3', role: 'mapper', tasks: 2 }]);
  expect(turns.record.stages.filter(({ reads }) => reads.some(({ input }) => input))).toHaveLength(1);
  const known = turns.record.stages.map(({ id }) => id);
  expect(known).toEqual(
    expect.arrayContaining(turns.record.stages.flatMap(({ reads }) => reads.flatMap((r) => r.stages))),
  );
  for (const { cluster: number, x, size } of whole.centers) {
    const members = points.filter((_, index) => whole.labels[index] === number);
    expect(size).toBe(members.length);
    expect(x).toBeCloseTo(members.reduce((sum, [value]) => sum + value, 0) / size, 6);
  }
});

test('points are not shuffled when none occurs twice, and the clusters are those of one task', async () => {
  const random = randomLcg(0.25);
  const text = csv(Array.from({ length: 500 }, () => [random(), random()]));
  const options = { k: 4, restarts: 1, maxIterations: 1 };
  const turns = await cluster(text, options, { partitions: 2 });
  expect(turns.centers).toEqual((await cluster(text, options)).centers);
  expect(turns.record.stages.filter(({ exchange }) => exchange.includes('x0'))).toEqual([]);
  // The stages that found this out were paid for, so the record has them.
  expect(turns.record.stages.filter(({ name }) => name.includes('hashes')).map(({ rows }) => rows)).toEqual([500, 0]);
});

test('standardising lets a feature in small units count', async () => {
  const text = csv(Array.from({ length: 40 }, (_, i) => [i * 100, (i % 2) / 1000]));
  expect((await cluster(text)).centers.map(({ x }) => x)).toEqual([950, 2950]);
  const { centers, record } = await cluster(text, { standardize: true });
  expect(centers.map(({ x }) => x)).toEqual([1900, 2000]);
  // All of y's variance is explained, and all but 0.25 of the 133.25 that the index has.
  expect(record.clusterings[0].iterations.at(-1).inertia).toBeCloseTo((40 * 133) / 133.25, 9);
});

test('one restart, whose SQL is unrolled, standardises too', async () => {
  const { labels, record } = await cluster('x,y\n0,0\n0,0\n1,100\n1000,101\n', {
    k: 3,
    standardize: true,
    restarts: 1,
  });
  expect(labels).toEqual([0, 0, 1, 2]);
  expect(record.clusterings[0].iterations.at(-1).inertia).toBe(0);
});

test('a wild value does not blur the others', async () => {
  const { centers } = await cluster(
    csv([
      [0.25, 7],
      [0.75, 7],
      [0.5, 7],
      [9, 7],
      [10, 7],
      [3e38, 7],
    ]),
    { k: 3 },
  );
  expect(centers.map(({ x }) => x)).toEqual([0.5, 9.5, 3e38]);
});

test.each([
  ['k above the number of distinct points', 'x,y\n0,1\n-0,1\n5,1\n', [0, 0, 1]],
  ['one point', 'x,y\n0,0\n', [0]],
  ['no complete row', 'x,y\n1,\n', [null]],
  ['no row', 'x,y\n', []],
])('%s', async (_, text, expected) => {
  const { labels, centers } = await cluster(text, { k: 5, standardize: true }, { partitions: 1 });
  expect(labels).toEqual(expected);
  expect(centers).toHaveLength(new Set(expected.filter((label) => label !== null)).size);
});

test("an input's own cluster column is kept", async () => {
  expect((await cluster('x,y,Cluster\n1,1,old\n')).rows).toEqual([{ x: 1, y: 1, Cluster_1: 'old', cluster: 0 }]);
});

test('a centre without points moves to the farthest candidate', () => {
  const grid = { ...gridFor(1, 0, 1), exponent: 62 };
  const candidates = { points: [[1], [9], [2]], weights: [1, 1, 1], scales: [1] };
  const restart = { centers: [[4], [50]], clusters: [], iterations: [], converged: false };
  const context = { candidates, grids: [grid, grid], points: 3, tolerance: 1e-4 };
  const moved = step(context, restart, (center) => (center === 0 ? ['3', '12', '38'] : undefined));
  expect(moved).toMatchObject({ centers: [[4], [9]], converged: false });
});

test.each([
  [{ features: ['z'] }, /names "z", and there is no such column/],
  [{ features: ['x', 'X'] }, /named twice/],
  [{ features: ['name'] }, /"name" is VARCHAR/],
  [{ from: 'SELECT 1e200 AS x, 1 AS y' }, /"x" has a value beyond/],
  [{ k: 0 }, /at k/],
])('refuses %o', async (options, message) => {
  await expect(cluster('x,y,name\n1,2,a\n', options)).rejects.toThrow(message);
});

test('refuses more passes than an execution has history for', async () => {
  const table = kmeans({ from: 'SELECT 1 AS x', features: ['x'], k: 1, maxIterations: 500 });
  await expect(runJob(defineJob({ name: 'long', tables: { a: table, b: table } }))).rejects.toThrow(/history/);
});
