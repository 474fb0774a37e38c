import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { alias } from './alias.ts';

export const base = defineConfig({
  root: fileURLToPath(new URL('../..', import.meta.url)),
  resolve: { alias },
  test: {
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

/** Their tests change nothing global, so their files share processes. That spares each the loading of the engine. */
const ENGINE = 'test/{climate,faults,incremental,kinds,optimizer,outputs,sources,sql,studies}/**';

/** The files whose names end so, but for those that are excluded. */
export function suite({ ending, exclude, ...settings }) {
  const project = (test) => ({ ...base, test: { ...base.test, ...settings, ...test } });
  const shared = { isolate: false, setupFiles: ['test/support/each-file.ts'] };
  const projects = [
    project({ name: 'engine', include: [`${ENGINE}/*${ending}`], exclude, ...shared }),
    project({ name: 'isolated', include: [`test/**/*${ending}`], exclude: [...exclude, ENGINE] }),
  ];
  return defineConfig({ root: base.root, test: { projects } });
}
