import { createHash } from 'node:crypto';
import { PintailError } from './errors.ts';
import * as api from './index.ts';
import { isJob } from './job/define-job.ts';
import type { Job } from './job/job.ts';

/** A compiled job file finds `pintail` on `globalThis`, under this registered symbol. Stored bundles depend on it. */
export const API_KEY = 'pintail.api';

/** Under this condition of package.json, `pintail/studies` is source code, which then uses the running `pintail`. */
export const SOURCE_CONDITION = 'pintail-source';

/** The `digest` of each job in a compiled module. */
export function codeDigest(code: string | Uint8Array): string {
  return createHash('sha256').update(code).digest('hex');
}

export function provideApi(): void {
  Object.assign(globalThis, { [Symbol.for(API_KEY)]: api });
}

/** The job among a job file's exports. */
export function findJob(path: string, exported: Readonly<Record<string, unknown>>): Job {
  if (isJob(exported.default)) return exported.default;
  const [only, ...others] = Object.values(exported).filter(isJob);
  if (only && others.length === 0) return only;
  throw new PintailError(`${path} has no job as its default export. Write: export default defineJob({ ... })`);
}
