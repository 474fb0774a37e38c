import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { initProject } from '../../cli/init/project.ts';
import { loadProject } from '../../client/project.ts';
import { tempFolder } from '../support/folders.ts';

async function init(files, name = 'shop') {
  const folder = join(
    tempFolder(Object.fromEntries(Object.entries(files).map(([path, text]) => [`${name}/${path}`, text]))),
    name,
  );
  const write = vi.spyOn(process.stderr, 'write').mockImplementation(() => true);
  const error = await initProject(folder).catch((fault) => fault);
  const said = write.mock.calls.join('');
  write.mockRestore();
  return { folder, error, said, read: (path) => readFileSync(join(folder, path), 'utf8') };
}

test('it makes a project that loads, named after the folder, and a second time changes nothing', async () => {
  const manifest = { scripts: { test: 'echo "Error: no test specified" && exit 1' }, dependencies: { pintail: 'x' } };
  const { folder, read } = await init({ 'package.json': JSON.stringify(manifest) }, 'Análisis de Ventas_2026');
  expect(read('serverless.yml')).toMatch(/^service: analisis-de-ventas-2026\n/);
  expect(JSON.parse(read('package.json'))).toEqual({
    scripts: { test: 'vitest run' },
    dependencies: { pintail: 'x' },
    devDependencies: { serverless: expect.any(String), vitest: expect.any(String) },
  });
  expect(await loadProject(join(folder, 'jobs'))).toMatchObject({
    jobs: [{ name: 'totals' }],
    inputs: { orders: [join(folder, 'sample/orders.csv')] },
  });

  const again = await init({ 'package.json': read('package.json'), 'README.md': read('README.md') });
  expect([again.read('package.json'), again.read('README.md')]).toEqual([read('package.json'), read('README.md')]);
});

test("it overwrites nothing of the user's", async () => {
  const own = { 'README.md': 'mine', 'serverless.yaml': 'mine', 'jobs/totals.ts': 'mine', '.gitignore': '' };
  const manifest =
    '\uFEFF{\r\n\t"scripts": { "test": "jest" },\r\n\t"dependencies": { "vitest": "3", "pintail": "x" }\r\n}';
  const { folder, read, said } = await init({ ...own, 'package.json': manifest });
  for (const [path, text] of Object.entries(own)) expect(read(path)).toBe(text);
  expect(readdirSync(folder)).not.toContain('serverless.yml');
  expect(readdirSync(join(folder, 'jobs'))).toEqual(['totals.ts']);
  expect(read('package.json')).toMatch(/^\{\r\n\t"scripts": \{\r\n\t\t"test": "jest"/);
  expect(JSON.parse(read('package.json')).devDependencies).toEqual({ serverless: expect.any(String) });
  expect(said).toMatch(/must list pintail\/serverless.*npx vitest run/s);
});

test('a package.json with a mistake is named, and nothing is written', async () => {
  const { folder, error } = await init({ 'package.json': '{ "name": ' });
  expect(error.message).toMatch(/package\.json is not valid/);
  expect(readdirSync(folder)).toEqual(['package.json']);
});
