import { existsSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { createHandlers } from '../../functions/lambda/handlers.ts';
import { defineConfig } from '../../shared/job/config.ts';
import { tempFolder } from '../support/folders.ts';

afterEach(() => vi.unstubAllEnvs());

test('a warm function removes what a killed attempt left on its disk, before it does anything else', async () => {
  vi.stubEnv('TMPDIR', tempFolder({ 'pintail/pintail-killed/spill/0.tmp': 'rows' }));
  for (const name of ['BUCKET', 'DISK_MB', 'CONCURRENCY', 'PIPELINE_ARN', 'UPLOADS_ARN', 'SETTLE_SECONDS'])
    vi.stubEnv(`PINTAIL_${name}`, '1');
  vi.stubEnv('AWS_LAMBDA_FUNCTION_MEMORY_SIZE', '1024');
  const left = `${process.env.TMPDIR}/pintail/pintail-killed`;
  expect(existsSync(left)).toBe(true);
  // The event is no task, so the call ends before any work.
  await expect(createHandlers(defineConfig({ jobs: [] })).mapper({})).rejects.toThrow();
  expect(existsSync(left)).toBe(false);
});
