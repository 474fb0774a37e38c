import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { loadProject } from '../../client/project.ts';
import { tempFolder } from '../support/folders.ts';
import { startPintail } from '../support/run.ts';
import { root } from '../support/serverless.ts';

const job = (name) => `import { defineJob } from 'pintail'; export default defineJob({ name: '${name}', tables: {} });`;

function projectWith(jobs) {
  const folder = tempFolder({
    'own.ts': job('own'),
    'pintail.config.ts': `import { defineConfig } from 'pintail';
      import { climate } from 'pintail/studies';
      import own from './own.ts';
      export default defineConfig({ jobs: ${jobs} });`,
    'inner/package.json': '{}',
  });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/pintail'));
  return folder;
}

test.each([
  ['[own]', ['own'], [], 404],
  ['[own, ...climate]', ['own', 'qclcd-clean', 'qclcd-series', 'qclcd-clusters'], ['climate'], 200],
])("with the jobs %s, the pages offer those, and only their study's section", async (jobs, names, sections, status) => {
  const { child, output } = startPintail(['ui', '--port', '0'], { cwd: projectWith(jobs) });
  onTestFinished(() => void child.kill('SIGINT'));
  const url = await vi.waitUntil(() => output.stdout.trim(), { timeout: 100_000 });
  const get = async (path) => (await fetch(`${url}/api/${path}`)).json();
  expect((await get('jobs')).map(({ name }) => name)).toEqual(names);
  expect((await get('about')).explorers.map(({ name }) => name)).toEqual(sections);
  expect((await fetch(`${url}/api/climate/datasets`)).status).toBe(status);
});

test('a project is loaded again once a file that it imports changes, and ends at another package', async () => {
  const folder = projectWith('[own]');
  const first = await loadProject(folder);
  expect(await loadProject(folder)).toBe(first);
  writeFileSync(join(folder, 'own.ts'), job('renamed'));
  const [changed] = (await loadProject(folder)).jobs;
  expect(changed.name).toBe('renamed');
  expect(changed.digest).not.toBe(first.jobs[0].digest);
  expect(await loadProject(join(folder, 'inner'))).toBeUndefined();
});
