import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { alias } from './support/alias.ts';

const root = fileURLToPath(new URL('..', import.meta.url));

/** Searches and sweeps that are too slow for `npm test`: `npm run test:long` runs them. */
export const LONG_TESTS = 'test/**/*.long.test.ts';

export default defineConfig({
  root,
  resolve: { alias },
  test: {
    include: ['test/**/*.test.ts'],
    exclude: [LONG_TESTS, 'test/aws/**', 'test/browser/**', 'test/install/**'],
    chaiConfig: { truncateThreshold: 300 },
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    env: {
      AWS_EC2_METADATA_DISABLED: 'true',
      AWS_ENDPOINT_URL: 'http://127.0.0.1:9',
      AWS_ACCESS_KEY_ID: 'test',
      AWS_SECRET_ACCESS_KEY: 'test',
      AWS_REGION: 'us-east-1',
    },
  },
});
