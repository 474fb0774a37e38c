import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { build, type Plugin } from 'esbuild';
import { defineEngineDigest } from '../../shared/cache/engine-digest.mjs';
import { PintailError } from '../../shared/errors.ts';
import { CONFIG_FILE, type Config } from '../../shared/job/config.ts';
import { SOURCE_CONDITION } from '../../shared/job-module.ts';
import { FUNCTIONS } from './stack.ts';

/** CommonJS packages call `require`, which an ES module lacks. */
const BANNER =
  "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);";

/** The code of the functions, by file name: Pintail's sources, which the package ships, and the project's jobs. */
export async function bundleFunctions(folder: string, config: Config): Promise<Map<string, Uint8Array>> {
  const root = dirname(createRequire(import.meta.url).resolve('pintail/package.json'));
  const { outputFiles } = await build({
    absWorkingDir: folder,
    entryPoints: Object.fromEntries([...FUNCTIONS, 'project'].map((name) => [name, `pintail:${name}`])),
    outdir: 'bundle',
    outExtension: { '.js': '.mjs' },
    write: false,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    conditions: [SOURCE_CONDITION],
    external: ['@duckdb/node-bindings-*'],
    banner: { js: BANNER },
    define: defineEngineDigest(root),
    plugins: [generatedModules(root, folder, config)],
    logLevel: 'silent',
  });
  const files = new Map(outputFiles.map(({ path, contents }) => [basename(path), contents]));
  await checkJobsLoad(files, config);
  return files;
}

/**
 * Only the jobs are taken from the configuration's code. Its inputs and triggers go in as the data that the grants
 * were made from, since they may depend on environment variables that Lambda lacks.
 */
function generatedModules(root: string, folder: string, { jobs, inputs, triggers }: Config): Plugin {
  const file = (...path: string[]): string => JSON.stringify(join(...path));
  const inCloud = Object.entries(inputs).filter(([, uris]) => uris.every((uri) => uri.includes('://')));
  const modules: Record<string, string> = {
    pintail: `export * from ${file(root, 'shared/index.ts')}; export const defineConfig = (config) => config;`,
    'pintail:project': `import config from ${file(folder, CONFIG_FILE)};
      export const jobs = (config.jobs ?? []).map((job) => ({ ...job, digest: ${JSON.stringify(jobs[0]?.digest)} }));
      export const { inputs, triggers } = ${JSON.stringify({ inputs: Object.fromEntries(inCloud), triggers })};`,
  };
  for (const name of FUNCTIONS) {
    modules[`pintail:${name}`] = `import * as config from 'pintail:project';
      import { createHandlers } from ${file(root, 'functions/lambda/handlers.ts')};
      export const handler = createHandlers(config).${name};`;
  }
  return {
    name: 'pintail',
    setup(bundler) {
      bundler.onResolve({ filter: /^pintail(:\w+)?$/ }, ({ path }) => ({ path, namespace: 'generated' }));
      bundler.onLoad({ filter: /./, namespace: 'generated' }, ({ path }) => ({
        contents: modules[path],
        resolveDir: folder,
      }));
    },
  };
}

/** Loads the bundled jobs away from the project's files and environment, as Lambda will. */
async function checkJobsLoad(files: ReadonlyMap<string, Uint8Array>, { jobs }: Config): Promise<void> {
  const cwd = await mkdtemp(join(tmpdir(), 'pintail-bundle-'));
  const script = `import('./project.mjs').then(
    ({ jobs }) => process.stdout.write('\\n' + jobs.map(({ name }) => name), () => process.exit()),
    (error) => process.stderr.write(String(error?.message), () => process.exit(1)))`;
  try {
    for (const [name, contents] of files) await writeFile(join(cwd, name), contents);
    const problem = await promisify(execFile)(process.execPath, ['--eval', script], { cwd, env: {} }).then(
      ({ stdout }) => (stdout.endsWith(`\n${jobs.map(({ name }) => name)}`) ? undefined : 'it would list other jobs'),
      ({ stderr }) => String(stderr).replaceAll(cwd, '.'),
    );
    if (problem === undefined) return;
    throw new PintailError(
      `${CONFIG_FILE} would not load on Lambda: ${problem}\n` +
        "A deployed job has only what it imports, not this machine's files or environment variables.",
    );
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}
