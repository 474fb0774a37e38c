import { defineConfig } from 'vitest/config';
import base, { LONG_TESTS } from './vitest.config.ts';

export default defineConfig({
  ...base,
  test: {
    ...base.test,
    include: [LONG_TESTS],
    exclude: [],
    env: { ...base.test?.env, PINTAIL_LONG: 'true' },
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});
