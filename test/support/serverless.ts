import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** Runs the framework in the project, and gives what it printed. */
export async function serverless(args) {
  const command = [`${root}node_modules/serverless/bin/serverless.js`, ...args];
  const options = { cwd: root, env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: '0' } };
  const { stdout } = await promisify(execFile)(process.execPath, command, options).catch((error) => {
    throw new Error(`${error.message}${error.stdout}`);
  });
  return stdout;
}
