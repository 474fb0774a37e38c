import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineEngineDigest } from '../../shared/cache/engine-digest.mjs';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const dist = join(root, 'dist');

/** Each source of the last build, with the time at which it was then changed. */
const STAMP = join(dist, '.sources.json');

/** A command that is still running may yet load a chunk of the build that it started from. */
const KEEP_OLD_CHUNKS_MS = 60 * 60 * 1000;

/** Loading these from one file takes a fraction of the time. Every other dependency is loaded from node_modules. */
const INLINED = [
  '@duckdb/node-api',
  '@middy/core',
  'commander',
  'env-paths',
  'p-limit',
  'p-map',
  'picomatch',
  'string-width',
  'zod',
];

/** The state machine's interpreter imports these to validate definitions and to call real functions. */
const withoutUnusedImports = {
  name: 'without-unused-imports',
  setup(bundler) {
    bundler.onResolve({ filter: /^(asl-validator|@aws-sdk\/)/ }, ({ path, importer }) =>
      importer.includes('aws-local-stepfunctions') ? { path, namespace: 'unused' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: 'module.exports = {};' }));
  },
};

/** Half of zod is its messages in other languages. A job that asks for one gets it from node_modules. */
const withLazyLocales = {
  name: 'with-lazy-locales',
  setup(bundler) {
    bundler.onLoad({ filter: /zod.v4.locales.index\.js$/ }, ({ path }) => ({
      contents: `const load = (name) => process.getBuiltinModule('node:module').createRequire(import.meta.url)(name);
        ${readFileSync(path, 'utf8').replace(/export \{ default as (\w+) \}.*/g, "export const $1 = () => load('zod').locales.$1();")}`,
    }));
  },
};

export async function bundleIfStale() {
  const sources = existsSync(STAMP) ? Object.entries(JSON.parse(readFileSync(STAMP, 'utf8'))) : undefined;
  if (!sources?.every(([path, time]) => changedAt(path) === time)) await bundle();
}

/** Builds dist/. Chunks are named by content and files are renamed into place, so builds and commands may overlap. */
export async function bundle() {
  const startedAt = Date.now();
  const { build } = await import('esbuild');
  const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: {
      cli: 'cli/main.ts',
      index: 'shared/index.ts',
      client: 'client/index.ts',
      studies: 'studies/jobs.ts',
      serverless: 'cli/serverless.ts',
      'task-thread': 'client/local/task-thread.ts',
    },
    outdir: dist,
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    minifyWhitespace: true,
    lineLimit: 200,
    platform: 'node',
    format: 'esm',
    target: 'node20.19',
    external: Object.keys(dependencies).filter((name) => !INLINED.includes(name)),
    // The CommonJS packages inside call `require` for Node's own modules.
    banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
    define: defineEngineDigest(root),
    plugins: [withoutUnusedImports, withLazyLocales],
    write: false,
    metafile: true,
    logLevel: 'silent',
  });
  const isChunk = ({ path }) => dirname(path) !== dist;
  for (const { path, contents } of outputFiles.toSorted((a, b) => isChunk(b) - isChunk(a))) replace(path, contents);
  for (const name of readdirSync(join(dist, 'chunks'))) {
    const path = join('dist', 'chunks', name);
    if (startedAt - changedAt(path) > KEEP_OLD_CHUNKS_MS) rmSync(join(root, path), { force: true });
  }

  const inputs = Object.keys(metafile.inputs).map((path) => path.replace(/ with \{.*/, ''));
  const sources = inputs.filter((path) => !/node_modules\/|^unused:/.test(path));
  const times = [...sources, 'package.json', 'cli/build/bundle.mjs'].map((path) => [path, changedAt(path)]);
  // A source that changed during the build may have been read before it did.
  const settled = times.map(([path, time]) => [path, time >= startedAt && time <= Date.now() ? -1 : time]);
  replace(STAMP, JSON.stringify(Object.fromEntries(settled)));
  return inputs;
}

export function replace(path, contents) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.${process.pid}`, contents);
  renameSync(`${path}.${process.pid}`, path);
}

function changedAt(path) {
  return statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs;
}
