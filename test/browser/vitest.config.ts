import { defineConfig } from 'vitest/config';
import { base } from '../support/config.ts';

export default defineConfig({
  ...base,
  test: {
    ...base.test,
    include: ['test/browser/**/*.test.ts'],
    exclude: [],
    fileParallelism: false,
    expect: { poll: { timeout: 20_000 } },
  },
});
