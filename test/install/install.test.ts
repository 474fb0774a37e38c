import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';

const root = fileURLToPath(new URL('../..', import.meta.url));

const PROJECT = {
  'package.json': '{ "name": "my-analysis", "private": true }',
  'orders.csv': 'customer,amount\nana,90\nana,30\nbo,50\n',
  'spenders.ts': `import { defineJob, z } from 'pintail';
    export default defineJob({
      name: 'spenders',
      params: z.object({ atLeast: z.number().default(100) }),
      inputs: ['orders'],
      tables: ({ params }) => {
        // @ts-expect-error The parameter is a number.
        const _text: string = params.atLeast;
        return { big: 'SELECT customer FROM orders GROUP BY ALL HAVING sum(amount) >= $atLeast ORDER BY ALL' };
      },
    });`,
};

// What `npm run` adds to the environment would point the inner npm at this project.
const outer = Object.entries(process.env).filter(
  ([name]) => !/^npm_(config_local_prefix|package_|lifecycle_|command)/.test(name),
);
const env = { ...Object.fromEntries(outer), PINTAIL_HOME: tempFolder(), npm_config_prefer_offline: 'true' };
const shell = (cwd, command, ...args) => promisify(execFile)(command, args, { cwd, env });

/** A repository of the working tree as it is, so that changes not yet committed are tested too. */
const repository = tempFolder();

beforeAll(async () => {
  const { stdout } = await shell(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const path of stdout.split('\0').filter((name) => name && existsSync(join(root, name)))) {
    cpSync(join(root, path), join(repository, path));
  }
  await shell(repository, 'git', 'init');
  await shell(repository, 'git', 'add', '.');
  await shell(repository, 'git', '-c', 'user.name=test', '-c', 'user.email=test@localhost', 'commit', '-m', 'Test');
});

async function tarball() {
  symlinkSync(join(root, 'node_modules'), join(repository, 'node_modules'));
  const folder = tempFolder();
  const { stdout } = await shell(repository, 'npm', 'pack', '--pack-destination', folder);
  return join(folder, stdout.trim().split('\n').at(-1));
}

describe.concurrent.each([
  ['npm pack', tarball],
  ['a git URL', async () => `git+${pathToFileURL(repository)}`],
])('installed from %s', (_, source) => {
  const project = tempFolder(PROJECT);
  const pintail = async (...args) => {
    const flags = ['--input', 'orders=orders.csv', '--format', 'json'];
    return JSON.parse((await shell(project, 'npx', '--no', 'pintail', ...args, ...flags)).stdout);
  };
  let installed: { stderr: string };

  beforeAll(async () => {
    installed = await shell(project, 'npm', 'install', '--no-audit', '--no-fund', await source());
  });

  test('it suits this version of Node', () => {
    expect(installed.stderr).not.toContain('EBADENGINE');
  });

  test('it runs a query', async () => {
    expect(await pintail('sql', 'SELECT sum(amount) AS total FROM orders')).toEqual([{ total: 170 }]);
  });

  test("it runs a user's job", async () => {
    const rows = await pintail('run', 'spenders.ts', '--param', 'atLeast=50', '--print', 'big', '--partitions', '2');
    expect(rows).toEqual([{ customer: 'ana' }, { customer: 'bo' }]);
  });

  test('it serves the pages, with their chart library and maps', async () => {
    const command = join(project, 'node_modules/.bin/pintail');
    const server = spawn(command, ['ui', '--port', '0'], { cwd: project, env, stdio: ['ignore', 'pipe', 'ignore'] });
    try {
      const url = String(await once(server.stdout, 'data')).trim();
      const files = ['app.js', 'app.css', 'plotly.js', 'report.js', 'es-provinces.json'].map(
        (name) => `assets/${name}`,
      );
      for (const path of ['', 'api/jobs', ...files]) expect((await fetch(`${url}/${path}`)).status, path).toBe(200);
    } finally {
      server.kill('SIGINT');
    }
  });

  test('its API can be imported, with types', async () => {
    const script = `import('pintail').then(({ defineJob }) => console.log(defineJob({ name: 'x', tables: {} }).name))`;
    expect((await shell(project, process.execPath, '--eval', script)).stdout).toBe('x\n');
    const options = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', 'spenders.ts'];
    expect((await shell(project, join(root, 'node_modules/.bin/tsc'), ...options)).stdout).toBe('');
  });

  // After the others, since it installs more.
  test.sequential('init makes a project whose test passes, whose job runs by name, and whose stack can be packaged', async () => {
    const npx = async (...args) => (await shell(project, 'npx', '--no', ...args)).stdout;
    await npx('pintail', 'init');
    expect((await shell(project, 'npm', 'install', '--no-audit', '--no-fund')).stderr).not.toContain('EBADENGINE');
    expect((await shell(project, 'npm', 'test')).stdout).toMatch(/1 passed/);
    expect((await shell(project, join(root, 'node_modules/.bin/tsc'))).stdout).toBe('');

    const config = join(project, 'pintail.config.ts');
    const text = readFileSync(config, 'utf8').replace('[totals]', '[totals, ...exoplanets]');
    writeFileSync(config, `import { exoplanets } from 'pintail/studies';\n${text}`);
    expect(JSON.parse(await npx('pintail', 'jobs', '--format', 'json')).map(({ name }) => name)).toEqual([
      'totals',
      'exoplanet-esi',
    ]);
    expect(
      await npx('pintail', 'run', 'totals', '--param', 'atLeast=100', '--print', 'totals', '--format', 'csv'),
    ).toBe('customer,orders,total\nAna,3,135.5\n');

    await npx('serverless', 'package');
    const { Resources } = JSON.parse(
      readFileSync(join(project, '.serverless/cloudformation-template-update-stack.json'), 'utf8'),
    );
    expect(Resources.Pipeline.Properties.StateMachineName).toBe(`${basename(project).toLowerCase().slice(0, 36)}-dev`);
  });
});
