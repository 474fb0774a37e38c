import { chmodSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { FETCHED_FOLDER, findLambdaDuckDb } from '../../functions/stack/duckdb.ts';
import { tempFolder } from '../support/folders.ts';
import { root } from '../support/serverless.ts';

// Not this machine's, so its library has to be fetched.
const [architecture, name] =
  process.arch === 'arm64'
    ? ['x86_64', '@duckdb/node-bindings-linux-x64']
    : ['arm64', '@duckdb/node-bindings-linux-arm64'];
const version = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).dependencies['@duckdb/node-bindings'];
const fetched = `${FETCHED_FOLDER}/${architecture}/node_modules/${name}`;

/** A project that has fetched that version before, and whose npm finds no other. */
function projectWith(fetchedVersion) {
  const folder = tempFolder({
    [`${fetched}/package.json`]: JSON.stringify({ version: fetchedVersion }),
    'bin/npm': '#!/bin/sh\necho "npm error code ETARGET" >&2\nexit 1\n',
  });
  chmodSync(join(folder, 'bin/npm'), 0o755);
  vi.stubEnv('PATH', `${join(folder, 'bin')}${delimiter}${process.env.PATH}`);
  onTestFinished(() => void vi.unstubAllEnvs());
  return folder;
}

test("another architecture gets its own library, and never this machine's", async () => {
  const project = projectWith(version);
  expect(await findLambdaDuckDb(project, architecture)).toEqual({ name, folder: join(project, fetched) });
});

test('packaging is refused if that library is to be had only in another version', async () => {
  await expect(findLambdaDuckDb(projectWith('1.0.0'), architecture)).rejects.toThrow(
    `Lambda on ${architecture} needs ${name}@${version}, which npm could not get (ETARGET)`,
  );
});
