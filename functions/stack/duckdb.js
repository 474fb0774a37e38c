import { exec } from 'node:child_process';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';

export const LAMBDA_DUCKDB = '@duckdb/node-bindings-linux-x64';

/** The folder of DuckDB's library for Lambda. npm installs only this machine's own, so elsewhere it is fetched once. */
export async function findLambdaDuckDb(root) {
  const version = await versionIn(join(root, 'node_modules/@duckdb/node-bindings'));
  if (!version) throw new Error('DuckDB is not installed. Run npm ci first.');
  const cache = join(root, 'node_modules/.cache/pintail-lambda');
  const [installed, fetched] = [root, cache].map((folder) => join(folder, 'node_modules', LAMBDA_DUCKDB));
  if ((await versionIn(installed)) === version) return installed;
  if ((await versionIn(fetched)) === version) return fetched;

  await mkdir(cache, { recursive: true });
  await writeFile(join(cache, 'package.json'), JSON.stringify({ dependencies: { [LAMBDA_DUCKDB]: version } }));
  // Without --force, npm refuses a package that is for another system.
  await promisify(exec)('npm install --prefix . --force --ignore-scripts --no-audit --no-fund', { cwd: cache });
  return fetched;
}

function versionIn(folder) {
  return readFile(join(folder, 'package.json'), 'utf8').then(
    (text) => JSON.parse(text).version,
    () => undefined,
  );
}
