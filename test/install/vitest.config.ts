import { defineConfig } from 'vitest/config';
import { base } from '../support/config.ts';

export default defineConfig({
  ...base,
  test: {
    ...base.test,
    include: ['test/install/**/*.test.ts'],
    exclude: [],
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});
