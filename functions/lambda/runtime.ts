import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseSettings, type StackSettings } from '../../shared/aws/settings.ts';
import type { Job } from '../../shared/job/job.ts';
import type { Runtime } from '../../shared/runtime.ts';
import { S3Store } from '../../shared/stores/s3-store.ts';
import { createJobLoader } from './load-job.ts';

/** Longer than a cold start, which is no reason for a backup. */
const STRAGGLER_MS = 5000;

export type LambdaRuntime = Runtime & StackSettings;

/** Its store is S3 alone, so that no request can name a file on the function's disk. */
export function createLambdaRuntime(jobs: readonly Job[]): LambdaRuntime {
  const place = { ...parseSettings(process.env), store: new S3Store(), tempFolder: join(tmpdir(), 'pintail') };
  return {
    ...place,
    stragglerMs: STRAGGLER_MS,
    billedMemoryBytes: place.limits.memoryBytes,
    loadJob: createJobLoader(place, jobs),
  };
}

/** Lambda keeps the disk of a call that timed out or ran out of memory, and gives it to the next one. */
export async function clearTempFolder({ tempFolder }: Runtime): Promise<void> {
  await rm(tempFolder, { recursive: true, force: true });
}
