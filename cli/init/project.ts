import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { messageOf, PintailError } from '../../shared/errors.ts';
import { CONFIG_FILE } from '../../shared/job/config.ts';
import { say } from '../terminal/text.ts';
import { planManifest, readIfPresent } from './manifest.ts';

const JOB = 'jobs/totals.ts';
const JOB_FILES = [JOB, 'jobs/totals.test.ts', 'sample/orders.csv'];
const PROJECT_FILES = [CONFIG_FILE, 'serverless.yml', 'tsconfig.json', '.gitignore', 'README.md'];

/** Under their own names, npm would not pack the one, and the other would apply to the template. */
const STORED_AS: Readonly<Record<string, string>> = {
  '.gitignore': 'gitignore',
  'tsconfig.json': 'tsconfig.template.json',
};

/** The framework reads any of these, so a serverless.yml beside one would hide it. */
const OTHER_SERVICE_FILES = ['yaml', 'json', 'js', 'cjs', 'mjs', 'ts'].map((ending) => `serverless.${ending}`);

const ADVICE: Readonly<Record<string, string>> = {
  [CONFIG_FILE]: `Its "jobs" must list ${JOB} for that job to be known by name.`,
  'serverless.yml': 'Its "plugins" must list pintail/serverless.',
};

/** Leaves room for the stage within the limit on a stack's name. */
const MAX_SERVICE_LENGTH = 36;

export async function initProject(folder: string): Promise<void> {
  const root = dirname(createRequire(import.meta.url).resolve('pintail/package.json'));
  const service = serviceName(basename(folder));
  const template = async (name: string): Promise<string> =>
    (await readFile(join(root, 'cli/init/template', STORED_AS[name] ?? name), 'utf8')).replaceAll('SERVICE', service);
  const present = (name: string): Promise<string | undefined> => readIfPresent(join(folder, name));

  // Read first, so that a package.json with a mistake stops everything.
  const manifest = await planManifest(folder, root, service);
  const job = await present(JOB);
  // The sample and the test would not fit a job of the user's own.
  const names =
    job === undefined || job === (await template(JOB)) ? [...PROJECT_FILES, ...JOB_FILES] : [...PROJECT_FILES, JOB];
  const hasService = (await Promise.all(OTHER_SERVICE_FILES.map(present))).some((text) => text !== undefined);

  for (const name of names) {
    const isNew =
      !(name === 'serverless.yml' && hasService) && (await create(join(folder, name), await template(name)));
    say(isNew ? `Wrote ${name}` : `Kept your ${name}. ${ADVICE[name] ?? ''}`.trim());
  }
  if (manifest.text !== undefined) await writeFile(join(folder, 'package.json'), manifest.text);
  for (const note of manifest.notes) say(note);
  say('\nNext: npm install && npm test');
}

/** Gives false if the file, or a link of that name, is already there. */
async function create(path: string, text: string): Promise<boolean> {
  const fail = (error: unknown): never => {
    throw new PintailError(`Cannot write ${path}: ${messageOf(error)}`);
  };
  await mkdir(dirname(path), { recursive: true }).catch(fail);
  return writeFile(path, text, { flag: 'wx' }).then(
    () => true,
    (error) => (error.code === 'EEXIST' ? false : fail(error)),
  );
}

/** The name goes into those of a stack and a bucket, so `Análisis 2026` becomes `analisis-2026`. */
function serviceName(folder: string): string {
  const words = folder
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z0-9]+/g) ?? ['project'];
  const name = words.join('-').replace(/^(?=\d)/, 'pintail-');
  return name.slice(0, MAX_SERVICE_LENGTH).replace(/-$/, '');
}
