import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { UsageError } from '../../shared/errors.ts';
import type { Job } from '../../shared/job/job.ts';
import type { Runtime } from '../../shared/runtime.ts';

export function isJobFile(reference: string): boolean {
  return /\.[cm]?[jt]sx?$|[\\/]/.test(reference);
}

/** Finds a bundled job by name, or loads a job file. A loader reads each file once, so all of a run sees one version. */
export function createJobLoader(): Runtime['loadJob'] {
  const loaded = new Map<string, Promise<Job>>();
  return (reference) => {
    const job = loaded.get(reference) ?? load(reference);
    loaded.set(reference, job);
    return job;
  };
}

async function load(reference: string): Promise<Job> {
  const { jobs } = await import('../../studies/index.ts');
  const bundled = jobs.find(({ name }) => name === reference);
  if (bundled) return bundled;
  if (!isJobFile(reference)) {
    const family = reference.split('-')[0] ?? '';
    const similar = jobs.map(({ name }) => name).filter((name) => name.includes(family));
    const hint = similar.length > 0 ? `Did you mean ${similar.join(', ')}?` : '`pintail jobs` lists them.';
    throw new UsageError(`There is no bundled job "${reference}". ${hint} For your own job, give its .ts file.`);
  }
  const path = resolve(reference);
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) throw new UsageError(`There is no job file ${path}.`);
  const { importJobFile } = await import('./job-file.ts');
  return importJobFile(path);
}
