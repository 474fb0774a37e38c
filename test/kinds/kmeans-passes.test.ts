import { DuckDBInstance } from '@duckdb/node-api';
import { randomLcg } from 'd3-random';
import { expect, onTestFinished, test } from 'vitest';
import { ExactSums } from '../../shared/operators/kmeans/grid.ts';
import { NearestCenter } from '../../shared/operators/kmeans/nearest.ts';
import { clusterOf } from '../../shared/operators/kmeans/queries.ts';
import { runPass } from '../../shared/operators/kmeans/run-pass.ts';
import { RowScanner } from '../../shared/operators/kmeans/scan.ts';
import { Session } from '../../shared/sql/session.ts';

async function openSession() {
  const instance = await DuckDBInstance.create(':memory:', { threads: '1' });
  const connection = await instance.connect();
  onTestFinished(() => {
    connection.closeSync();
    instance.closeSync();
  });
  return new Session(connection, '');
}

test('sums stay exact past the rows that a double could add up', () => {
  const sums = new ExactSums([{ exponent: 62, limbs: 2 }]);
  const rows = 5_000_001;
  const large = Float64Array.of(2 ** 62 - 2 ** 9);
  for (let row = 0; row < rows; row++) sums.add(large);
  sums.add(Float64Array.of(-1.25));
  expect(sums.limbs()).toEqual([String(BigInt(rows) * (2n ** 62n - 2n ** 9n) - 1n), String(-(2n ** 60n))]);
});

test.each([1, 1e-150, 1e99])(
  'a draw skips no point that ranking them all would pick, at a size of %d',
  async (size) => {
    const session = await openSession();
    await session.run(`
    CREATE TABLE points AS SELECT (i % 71)::DOUBLE * ${size} AS x0, (i // 71)::DOUBLE * ${size} AS x1,
      CASE WHEN i % 500 = 0 THEN 1000 ELSE 1 + i % 3 END AS copies FROM range(5000) AS rows(i)`);
    const taken = [0, 10, 20, 30, 40, 50].map((at) => [at * size, at * size]);
    const squared = `least(${taken.map(([x, y]) => `(x0 - ${x}::DOUBLE) ** 2 + (x1 - ${y}::DOUBLE) ** 2`)})`;
    const uniform = `((hash(xor(hash(x0, x1), hash('salt'))) >> 12) + 0.5e0) / 2 ** 52`;
    const expected = await session.rows(`
    SELECT [x0, x1] AS point FROM points WHERE ${squared} > 0 ORDER BY -ln(${uniform}) / copies / ${squared} LIMIT 20`);

    const points = { scanner: new RowScanner(session), from: 'points', xs: ['x0', 'x1'] };
    const { draws } = await runPass(points, { kind: 'draw', scales: [1, 1], taken, count: 20, salt: 'salt' });
    expect(draws.best.map(({ point }) => ({ point }))).toEqual(expected);
  },
);

test.each([true, false])('SQL labels ties and near ties as the passes assign them (unrolled: %s)', async (unrolled) => {
  const session = await openSession();
  const random = randomLcg(0.25);
  const scales = [1 / 3, 1 / 3, 1 / 3];
  const centers = Array.from({ length: 9 }, () => scales.map(() => Math.floor(random() * 12) / 10));
  const clusters = centers.map((center, number) => ({ center, number }));
  // The columns are named like the parameters of the SQL's lambdas.
  const rows = await session.rows(`
    SELECT [point, center, ds] AS values, ${clusterOf(['"point"', '"center"', '"ds"'], { clusters, scales, unrolled })} AS label
    FROM (SELECT i % 12 / 10 AS point, i // 12 % 12 / 10 AS center, i // 144 / 10 AS ds FROM range(1728) AS rows(i))`);
  const search = new NearestCenter(centers, scales, !unrolled);
  const found = rows.map(({ values }) => search.find(Float64Array.from(values, (value, axis) => value * scales[axis])));
  expect(found).toEqual(rows.map(({ label }) => label));
});
