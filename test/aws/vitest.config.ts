import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { alias } from '../support/alias.ts';

const root = fileURLToPath(new URL('../..', import.meta.url));

export default defineConfig({
  root,
  resolve: { alias },
  test: {
    include: ['test/aws/**/*.test.ts'],
    globalSetup: 'test/aws/support/deploy.ts',
    // Much of their time is spent waiting, however few the cores.
    maxWorkers: 3,
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});
