import { expect, test } from 'vitest';
import { dataPath, describeWithData } from '../support/data.ts';
import { tempFolder } from '../support/folders.ts';
import { runJob } from '../support/run.ts';
import { expectSparksPlanets, inertiaOf, SPARK_CLUSTERINGS } from './spark.ts';

test('exoplanet-esi averages before it filters, and the study after', async () => {
  const earth = 1 / 11.209;
  const planets = tempFolder({
    'ps.csv': `# An export\n#\npl_insol,pl_name,pl_radj\n1,Twin #1,${earth}\n3,Twin #1,${3 * earth}\n,Dark,${earth}\n`,
  });
  const run = async (params) => (await runJob('exoplanet-esi', { inputs: { planets }, params })).rows('planets');
  expect(await run({})).toEqual([{ name: 'Twin #1', esi: expect.closeTo(0.75, 12) }]);
  expect(await run({ asPublished: true })).toEqual([{ name: 'Twin #1', esi: expect.closeTo(1, 12) }]);
});

describeWithData('against Spark', () => {
  const inputs = { planets: dataPath('exoplanets/PS_2022.05.23.csv.gz') };

  test("exoplanet-esi gives the study's 85 planets", async () => {
    const params = { asPublished: 'true', releasedBy: '2020-05-02' };
    expectSparksPlanets(await (await runJob('exoplanet-esi', { inputs, params, partitions: 2 })).rows('planets'));
  });

  test('exoplanet-esi gives 81 by default', async () => {
    const rows = await (await runJob('exoplanet-esi', { inputs })).rows('planets');
    expect([rows.length, rows[0]]).toEqual([81, { name: 'TOI-700 d', esi: expect.closeTo(0.92244, 5) }]);
  });

  // PINTAIL_SEEDS=50 tries that many.
  const seeds = Array.from({ length: Number(process.env.PINTAIL_SEEDS ?? 1) }, (_, index) => index + 1);
  const cases = seeds.flatMap((seed) => SPARK_CLUSTERINGS.map((clustering) => [seed, ...clustering]));

  test.each(cases)('kmeans with seed %i does as well on %s', async (seed, file, features, spark) => {
    const params = { k: 5, features, standardize: 'false', seed };
    const { rows, record } = await runJob('kmeans', { inputs: { points: dataPath('qclcd/study', file) }, params });
    const inertia = inertiaOf(await rows('clusters'), features);
    expect(inertia).toBeLessThan(spark * 1.001);
    expect(record.clusterings[0].iterations.at(-1).inertia / inertia).toBeCloseTo(1, 6);
  });
});
