import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { UsageError } from '../../shared/errors.ts';
import { CONFIG_FILE } from '../../shared/job/config.ts';
import type { Job } from '../../shared/job/job.ts';
import type { Runtime } from '../../shared/runtime.ts';
import { bundledJobs, findProjectFolder, listJobs } from '../project.ts';

export function isJobFile(reference: string): boolean {
  return /\.[cm]?[jt]sx?$|[\\/]/.test(reference);
}

/**
 * Finds a job by name, in the project and then among the bundled ones, or loads a job file. A loader reads each file
 * once, so all of a run sees one version.
 */
export function createJobLoader(): Runtime['loadJob'] {
  const loaded = new Map<string, Promise<Job>>();
  return (reference) => {
    const job = loaded.get(reference) ?? load(reference);
    loaded.set(reference, job);
    return job;
  };
}

async function load(reference: string): Promise<Job> {
  if (!isJobFile(reference)) {
    const named = (jobs: readonly Job[]): Job | undefined => jobs.find(({ name }) => name === reference);
    const job = named(await listJobs()) ?? named(await bundledJobs());
    if (job) return job;
    throw await noSuchJob(reference);
  }
  const path = resolve(reference);
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) throw new UsageError(`There is no job file ${path}.`);
  const { importJobFile } = await import('./job-file.ts');
  return importJobFile(path);
}

async function noSuchJob(reference: string): Promise<UsageError> {
  const family = reference.split('-')[0] ?? '';
  const similar = (await listJobs()).map(({ name }) => name).filter((name) => name.includes(family));
  const hint = similar.length > 0 ? `Did you mean ${similar.join(', ')}?` : '`pintail jobs` lists them.';
  const where = findProjectFolder() === undefined ? '' : `, nor one in ${CONFIG_FILE}`;
  return new UsageError(`There is no bundled job "${reference}"${where}. ${hint} For a job file, give its path.`);
}
