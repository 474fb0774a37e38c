import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineEngineDigest } from '../../shared/cache/engine-digest.mjs';
import { changedAt, STAMP } from './stale.cjs';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const dist = join(root, 'dist');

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

/** Builds dist/. Chunks are named by content and files are renamed into place, so builds and commands may overlap. */
export async function bundle() {
  const startedAt = Date.now();
  const { build } = await import('esbuild');
  const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const common = {
    absWorkingDir: root,
    outdir: dist,
    bundle: true,
    minifyWhitespace: true,
    lineLimit: 200,
    // Licence comments go into THIRD-PARTY-NOTICES.txt instead.
    legalComments: 'none',
    platform: 'node',
    target: 'node20.19',
    external: Object.keys(dependencies).filter((name) => !INLINED.includes(name)),
    define: defineEngineDigest(root),
    plugins: [withLazyLocales],
    write: false,
    metafile: true,
    logLevel: 'silent',
  };
  const [library, command] = await Promise.all([
    build({
      ...common,
      entryPoints: {
        index: 'shared/index.ts',
        client: 'client/index.ts',
        studies: 'studies/jobs.ts',
        serverless: 'cli/serverless.ts',
      },
      chunkNames: 'chunks/[name]-[hash]',
      splitting: true,
      format: 'esm',
      // The CommonJS packages inside call `require` for Node's own modules.
      banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
    }),
    build({
      ...common,
      entryPoints: { main: 'cli/entry.ts' },
      format: 'cjs',
      define: { ...common.define, 'import.meta.url': 'scriptUrl' },
    }),
  ]);
  replace(join(dist, 'main.js'), asScript(command.outputFiles[0].text));
  replace(join(dist, 'start.cjs'), readFileSync(join(root, 'cli/build/start.cjs')));
  const isChunk = ({ path }) => dirname(path) !== dist;
  for (const { path, contents } of library.outputFiles.toSorted((a, b) => isChunk(b) - isChunk(a)))
    replace(path, contents);
  for (const name of readdirSync(join(dist, 'chunks'))) {
    const path = join('dist', 'chunks', name);
    if (startedAt - changedAt(path) > KEEP_OLD_CHUNKS_MS) rmSync(join(root, path), { force: true });
  }

  const inputs = Object.keys({ ...library.metafile.inputs, ...command.metafile.inputs }).map((path) =>
    path.replace(/ with \{.*/, ''),
  );
  const sources = inputs.filter((path) => !path.includes('node_modules/'));
  const times = [...sources, 'package.json', 'cli/build/bundle.mjs', 'cli/build/start.cjs'].map((path) => [
    path,
    changedAt(path),
  ]);
  // A source that changed during the build may have been read before it did.
  const stamps = times.map(([path, time]) => [path, time >= startedAt && time <= Date.now() ? -1 : time]);
  replace(STAMP, JSON.stringify(Object.fromEntries(stamps)));
  return inputs;
}

/** What start.cjs runs. A script that comes from V8's cache cannot call `import()`, so it is handed a function that does. */
function asScript(code) {
  const body = code.replace(/\bimport\(/g, 'importModule(');
  const digest = createHash('sha256').update(body).digest('hex');
  return `// ${digest}\n(function (require, scriptUrl, importModule) {'use strict';\n${body}\n})`;
}

export function replace(path, contents) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.${process.pid}`, contents);
  renameSync(`${path}.${process.pid}`, path);
}
