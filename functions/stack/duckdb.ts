import { exec } from 'node:child_process';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { PintailError } from '../../shared/errors.ts';

export type Architecture = 'x86_64' | 'arm64';

const PACKAGES = { x86_64: '@duckdb/node-bindings-linux-x64', arm64: '@duckdb/node-bindings-linux-arm64' };

/** Where, in a project, another system's library is kept. */
export const FETCHED_FOLDER = 'node_modules/.cache/pintail-lambda';

/**
 * The package of DuckDB's library for Lambda. npm installs only this machine's own, so any other is fetched once.
 * Only the very version will do: tasks and the command must agree on every result and hash.
 */
export async function findLambdaDuckDb(
  project: string,
  architecture: Architecture,
): Promise<{ name: string; folder: string }> {
  const name = PACKAGES[architecture];
  const bindings = dirname(createRequire(import.meta.url).resolve('@duckdb/node-bindings/package.json'));
  const version = await versionIn(bindings);
  const cache = join(project, FETCHED_FOLDER, architecture);
  const fetched = join(cache, 'node_modules', name);
  for (const folder of [join(bindings, '../..', name), fetched]) {
    if ((await versionIn(folder)) === version) return { name, folder };
  }

  await mkdir(cache, { recursive: true });
  await writeFile(join(cache, 'package.json'), JSON.stringify({ dependencies: { [name]: version } }));
  // Without --force, npm refuses a package that is for another system.
  await promisify(exec)('npm install --prefix . --force --ignore-scripts --no-audit --no-fund', { cwd: cache }).catch(
    ({ stderr }: { stderr: string }) => {
      const code = /\bcode (\w+)/.exec(stderr)?.[1] ?? 'failed';
      const advice =
        architecture === 'arm64'
          ? "Deploy Pintail's functions with --param architecture=x86_64."
          : "Check npm's connection.";
      throw new PintailError(
        `Lambda on ${architecture} needs ${name}@${version}, which npm could not get (${code}). ${advice}`,
      );
    },
  );
  return { name, folder: fetched };
}

function versionIn(folder: string): Promise<string | undefined> {
  return readFile(join(folder, 'package.json'), 'utf8').then(
    (text) => JSON.parse(text).version,
    () => undefined,
  );
}
