import { mkdir, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { jobBundleUri } from '../../shared/aws/job-bundle.ts';
import { FOLDERS } from '../../shared/aws/layout.ts';
import { messageOf, PintailError, UsageError } from '../../shared/errors.ts';
import type { Job } from '../../shared/job/job.ts';
import { codeDigest, findJob, provideApi } from '../../shared/job-module.ts';
import type { Runtime } from '../../shared/runtime.ts';
import { joinUri, readBytes } from '../../shared/stores/objects.ts';

type Place = Pick<Runtime, 'store' | 'home' | 'tempFolder'>;

const BUNDLE_NAME = /^[0-9a-f]{64}\.mjs$/;

/** Finds a job of the project's, or a job file that was uploaded to the stack's `jobs/` folder. Nothing else is run. */
export function createJobLoader(place: Place, jobs: readonly Job[]): Runtime['loadJob'] {
  const folder = joinUri(place.home, FOLDERS.jobs, '');
  const known = new Map(jobs.map((job) => [job.name, job]));
  return async (reference) => {
    const isBundle = reference.startsWith(folder) && BUNDLE_NAME.test(reference.slice(folder.length));
    const job = known.get(reference) ?? (isBundle ? await importBundle(place, reference) : undefined);
    if (!job) {
      throw new UsageError(
        `The stack has no job "${reference}". It has: ${jobs.map(({ name }) => name).join(', ') || 'none'}. ` +
          'Add it to pintail.config.ts and deploy, or run its file with pintail run FILE --stage NAME.',
      );
    }
    known.set(reference, job);
    return job;
  };
}

async function importBundle({ store, home, tempFolder }: Place, uri: string): Promise<Job> {
  const code = await readBytes(store, uri);
  if (jobBundleUri(home, code) !== uri) throw new PintailError(`${uri} was changed after upload, so it is not run.`);
  const file = join(tempFolder, basename(uri));
  await mkdir(tempFolder, { recursive: true });
  await writeFile(file, code);
  provideApi();
  const exported = await import(pathToFileURL(file).href).catch((error) => {
    throw new PintailError(`The job file does not load on Lambda: ${messageOf(error)}`);
  });
  return { ...findJob(uri, exported), digest: codeDigest(code) };
}
