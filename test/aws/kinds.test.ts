import { expect, test } from 'vitest';
import { examplesIn } from '../kinds/manual.ts';
import { expectSparksPlanets, inertiaOf, SPARK_CLUSTERINGS } from '../kinds/spark.ts';
import { dataPath, describeWithData } from '../support/data.ts';
import { sampleEvent } from '../support/events.ts';
import { tempFolder } from '../support/folders.ts';
import { pintail, runJob } from '../support/run.ts';
import { execute, queryTable, stack, upload } from './support/stack.ts';

/** A sample from events/, reading from outside `input/`, where an upload would start runs of its own. */
const sample = (name) => JSON.parse(JSON.stringify(sampleEvent(name, stack.bucket)).replaceAll('/input/', '/data/'));

const manual = examplesIn('writing-jobs.md');

test.each(manual.commands.slice(0, 2))(
  "the manual's `pintail %s` prints the same with --stage",
  async (command, stdout) => {
    const args = [...command.split(' '), '--stage', stack.stage];
    expect(await pintail(args, { cwd: tempFolder(manual.files) })).toMatchObject({ status: 0, stdout });
  },
);

test('k-means in turns gives the centres of a local run in one task', async () => {
  const rows = Array.from({ length: 300 }, (_, i) => `${(i % 3) * 10 + Math.sin(i)},${Math.cos(i)}\n`);
  const files = { 'points.csv': `x,y\n${rows.join('')}` };
  const params = { k: 3, features: 'x,y', standardize: false, restarts: 2 };
  const [deployed, local] = [`${stack.home}/output/turns`, tempFolder()];
  const inputs = { points: await upload('data/points', files) };
  expect((await execute({ job: 'kmeans', inputs, params, partitions: 1, out: deployed })).error).toBeNull();
  await runJob('kmeans', { inputs: { points: tempFolder(files) }, params, out: local });
  const centers = await queryTable(`${deployed}/centers`);
  expect(centers.map(({ size }) => Number(size))).toEqual([100, 100, 100]);
  expect(centers).toEqual(await queryTable(`${local}/centers`));
});

describeWithData('against Spark', () => {
  test('events/exoplanet-esi.json', async () => {
    const name = 'PS_2022.05.23.csv.gz';
    await upload('data/exoplanets', { [name]: { file: dataPath('exoplanets', name) } });
    const event = sample('exoplanet-esi');
    expect((await execute(event)).error).toBeNull();
    expectSparksPlanets(await queryTable(`${event.out}/planets`));
  });

  test('events/kmeans.json', async () => {
    const [name, features, spark] = SPARK_CLUSTERINGS[0];
    await upload('data/qclcd/study', { [name]: { file: dataPath('qclcd/study', name) } });
    const event = sample('kmeans');
    expect((await execute(event)).error).toBeNull();
    const rows = await queryTable(`${event.out}/clusters`);
    expect(rows).toHaveLength(1758);
    expect(inertiaOf(rows, features)).toBeLessThan(spark * 1.001);
  });
});
