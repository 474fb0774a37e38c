import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { jobs } from '../../jobs/index.ts';
import { MB } from '../../shared/bytes.ts';
import { UsageError } from '../../shared/errors.ts';
import type { Runtime } from '../../shared/runtime.ts';
import { S3Store } from '../../shared/stores/s3-store.ts';
import { readSettings } from './settings.ts';

export function createLambdaRuntime(): Runtime {
  const settings = readSettings();
  return {
    store: new S3Store(),
    home: `s3://${settings.PINTAIL_BUCKET}`,
    tempFolder: join(tmpdir(), 'pintail'),
    limits: { memoryBytes: settings.AWS_LAMBDA_FUNCTION_MEMORY_SIZE * MB, diskBytes: settings.PINTAIL_DISK_MB * MB },
    concurrency: settings.PINTAIL_CONCURRENCY,
    loadJob: async (name) => {
      const job = jobs.find((bundled) => bundled.name === name);
      if (!job) throw new UsageError(`There is no job "${name}".`);
      return job;
    },
  };
}

/** Lambda keeps the disk of a call that timed out or ran out of memory, and gives it to the next one. */
export async function clearTempFolder({ tempFolder }: Runtime): Promise<void> {
  await rm(tempFolder, { recursive: true, force: true });
}
