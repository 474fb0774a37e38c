import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { bundle } from '../../cli/build/bundle.mjs';
import { isStale } from '../../cli/build/stale.cjs';
import { tempFolder } from '../support/folders.ts';

const CLIENT = new URL('../../dist/client.js', import.meta.url).href;

test('in a plain process, calls overlap on a pool of one thread, nothing global changes, and it exits', async () => {
  if (isStale()) await bundle();
  // Long enough that the command would read it through a pipe, which needs a second thread.
  const folder = tempFolder({
    'main.mjs': `
      import { EventEmitter } from 'node:events';
      // zod, which the first call loads, keeps two globals of its own.
      const names = (object) => Object.getOwnPropertyNames(object).filter((name) => !isLoaded || !name.startsWith('__zod'));
      let isLoaded = false;
      const state = () => JSON.stringify([
        [globalThis, Promise, Array.prototype, Object.prototype].map(names),
        process.env, process.eventNames(), EventEmitter.defaultMaxListeners, Error.stackTraceLimit,
      ]);
      const before = state();
      const { sql } = await import('${CLIENT}');
      console.assert(state() === before, 'changed by the import');
      isLoaded = true;
      // Too late to size the pool, but not to be believed.
      process.env.UV_THREADPOOL_SIZE = '64';
      const results = await Promise.all([1, 2].map((n) => sql('SELECT sum(n) * $n AS total FROM t', { inputs: { t: 't.csv.gz' }, params: { n } })));
      process.env.UV_THREADPOOL_SIZE = '1';
      const rows = await Promise.all(results.map((result) => result.toArray()));
      const unread = (await sql('FROM range(10000)')).rows();
      console.log(JSON.stringify([rows.flat(), (await unread.next()).value]));
      console.assert(state() === before, 'changed by a call');`,
  });
  writeFileSync(join(folder, 't.csv.gz'), gzipSync(`n,text\n${`1,${'x'.repeat(997)}\n`.repeat(10_000)}`));
  const env = { ...process.env, PINTAIL_HOME: join(folder, 'home'), TMPDIR: folder, UV_THREADPOOL_SIZE: '1' };
  const { stdout, stderr } = await promisify(execFile)(process.execPath, ['main.mjs'], {
    cwd: folder,
    env,
    timeout: 100_000,
  });
  expect(stdout).toBe('[[{"total":10000},{"total":20000}],{"range":0}]\n');
  expect(stderr).toBe('');
});
