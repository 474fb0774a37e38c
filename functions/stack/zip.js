import { createWriteStream } from 'node:fs';
import { mkdir, readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { build } from 'esbuild';
import { ZipFile } from 'yazl';
import { findLambdaDuckDb, LAMBDA_DUCKDB } from './duckdb.js';

/** Fixed, so that the same code gives the same zip and a deploy with no change is skipped. */
const ENTRY = { mtime: new Date(2000, 0, 1), mode: 0o100644, forceDosTimestamp: true };

/** CommonJS packages call `require`, which an ES module lacks. */
const BANNER =
  "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);";

/** Writes one zip for all the functions: their bundles, and DuckDB's native library. */
export async function zipFunctions(root, entryPoints, file) {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints,
    outdir: 'bundle',
    outExtension: { '.js': '.mjs' },
    write: false,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    external: ['@duckdb/node-bindings-*'],
    banner: { js: BANNER },
    logLevel: 'error',
  });
  const duckDb = await findLambdaDuckDb(root);

  const zip = new ZipFile();
  for (const { path, contents } of outputFiles) zip.addBuffer(Buffer.from(contents), basename(path), ENTRY);
  for (const name of (await readdir(duckDb)).sort()) {
    zip.addFile(join(duckDb, name), `node_modules/${LAMBDA_DUCKDB}/${name}`, ENTRY);
  }
  zip.on('error', (error) => zip.outputStream.destroy(error));
  zip.end();
  await mkdir(dirname(file), { recursive: true });
  await pipeline(zip.outputStream, createWriteStream(file));
}
