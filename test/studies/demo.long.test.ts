import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { demoFiles, demoRequest, writeDemoFiles } from '../../cli/demo/files.ts';
import { studies } from '../../studies/index.ts';
import { jobs } from '../../studies/jobs.ts';
import { tempFolder } from '../support/folders.ts';
import { pintail, run } from '../support/run.ts';

test('the demo runs heat waves on several mappers and reducers, and writes only to the home', async () => {
  const [cwd, home] = [tempFolder(), tempFolder({ 'demo/aemet/input/daily/stale.json': 'not JSON' })];
  const { status, stdout, stderr } = await pintail(['demo'], { cwd, home });
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/year +waves\n.*\n2017 +\d+\n/);
  expect(stderr).toMatch(/\d+ mappers and \d+ reducers/);
  expect(readFileSync(join(home, 'demo/aemet/report.html'), 'utf8')).toContain('The sample data is synthetic.');
  expect(readdirSync(cwd)).toEqual([]);
  const runs = JSON.parse((await pintail(['runs', '--format', 'json'], { home })).stdout);
  expect(runs).toMatchObject([{ job: 'aemet-heat-waves', status: 'succeeded' }]);
});

test('an unknown study is wrong usage, and the known ones are listed', async () => {
  expect(await pintail(['demo', 'cricket'])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/aemet, .*ghcn/),
  });
});

test.each(studies)('the files of $name are always the same, and each run has rows to show', async (study) => {
  const demo = await study.demo();
  expect(demoFiles(demo)).toEqual(demoFiles(demo));
  const [input, output] = [tempFolder(), tempFolder()];
  await writeDemoFiles(demo, input);
  for (const each of demo.runs) {
    const { record } = await run({ ...demoRequest(each, input, output), splitSize: undefined, partitions: undefined });
    expect(record.tables.find((table) => table.name === each.show).rows, each.job).toBeGreaterThan(0);
  }
});

test('every job of a study has a demo', async () => {
  const loaded = await Promise.all(studies.map(({ demo }) => demo()));
  const shown = loaded.flatMap((demo) => demo.runs.map(({ job }) => job));
  expect(jobs.map(({ name }) => name).filter((name) => !shown.includes(name))).toEqual([]);
});
