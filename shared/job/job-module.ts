import { PintailError } from '../errors.ts';
import * as api from '../index.ts';
import type { Job } from './job.ts';

/** A compiled job file finds `pintail` on `globalThis`, under this registered symbol. Stored bundles depend on it. */
export const API_KEY = 'pintail.api';

export function provideApi(): void {
  Object.assign(globalThis, { [Symbol.for(API_KEY)]: api });
}

/** The job among a job file's exports. */
export function findJob(path: string, exported: Readonly<Record<string, unknown>>): Job {
  const isJob = (value: unknown): value is Job => {
    const job = value as Partial<Job> | null;
    return typeof job?.tables === 'function' && job.params instanceof api.z.ZodObject && 'outputs' in job;
  };
  if (isJob(exported.default)) return exported.default;
  const [only, ...others] = Object.values(exported).filter(isJob);
  if (only && others.length === 0) return only;
  throw new PintailError(`${path} has no job as its default export. Write: export default defineJob({ ... })`);
}
