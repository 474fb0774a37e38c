import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { launch } from '../../client/follow.ts';
import { pruneRuns } from '../../client/local/home.ts';
import { createLocalRunner } from '../../client/local/runner.ts';
import { GB } from '../../shared/bytes.ts';
import { FolderStore } from '../../shared/stores/folder-store.ts';
import { tempFolder } from '../support/folders.ts';
import { run } from '../support/run.ts';

const data = tempFolder(Object.fromEntries([1, 2, 3, 4, 5, 6].map((n) => [`${n}.csv`, `n\n${n}\n`])));
const request = { sql: 'SELECT sum(n) AS total FROM t', inputs: { t: data }, splitSize: 4 };

test('runs that overlap stay within one bound on tasks', async () => {
  const [store, home] = [new FolderStore(), tempFolder()];
  const claim = store.claim.bind(store);
  const seen = new Set();
  // A task commits with a claim; one that is held there for a while meets any other that is allowed to run.
  let committing = 0;
  store.claim = async (uri, body) => {
    if (!uri.includes('/manifests/')) return claim(uri, body);
    seen.add(++committing);
    await new Promise((resolve) => setTimeout(resolve, 60));
    committing--;
    return claim(uri, body);
  };
  const runner = createLocalRunner({ home, store });
  const records = await Promise.all([1, 2].map(() => launch(runner, { ...request, concurrency: 1 }).ended));
  expect(records.map(({ status }) => status)).toEqual(['succeeded', 'succeeded']);
  expect([...seen]).toEqual([1]);
  expect(readdirSync(join(home, 'scratch'))).toEqual([]);
});

test('a run that was stopped is resumed without its finished tasks', async () => {
  const home = tempFolder();
  const stop = new AbortController();
  const done = [];
  const intercept = (functions) => ({
    ...functions,
    async Mapper(event) {
      const result = await functions.Mapper(event);
      if (result && done.push(event.task) === 2) stop.abort(new Error('stopped'));
      return result;
    },
  });
  const runner = createLocalRunner({ home, intercept });
  const { id, ended } = launch(runner, { ...request, concurrency: 1 }, { signal: stop.signal });
  await expect(ended).rejects.toThrow('stopped');
  await runner.cancel(id);

  const { record, rows } = await run({ resume: id }, { home, intercept });
  expect(await rows()).toEqual([{ total: 21 }]);
  expect(record.id).toBe(id);
  expect(done).toHaveLength(6);
});

test('old runs are deleted by count, size and age, but never a live one or a stranger', async () => {
  const home = tempFolder({ 'runs/stranger/data': '' });
  const add = (id, minutesAgo, bytes) => {
    for (const folder of [`runs/${id}`, `scratch/${id}`, 'local']) mkdirSync(join(home, folder), { recursive: true });
    const lease = { version: 1, host: hostname(), pid: process.pid, at: Date.now() - minutesAgo * 60_000, bytes };
    writeFileSync(join(home, 'local', `${id}.json`), JSON.stringify(lease));
  };
  const kept = () => readdirSync(join(home, 'runs')).sort();
  add('latest', 0, 9 * GB);
  add('large', 1, 3 * GB);
  add('too-large', 2, 3 * GB);
  add('stale', 31 * 24 * 60, 1);
  add('live', 40 * 24 * 60, null);
  await pruneRuns(home, 'latest');
  expect(kept()).toEqual(['large', 'latest', 'live', 'stranger']);
  expect(existsSync(join(home, 'scratch/stale'))).toBe(false);

  for (let n = 0; n < 110; n++) add(`small-${n}`, 10 + n, 1);
  await pruneRuns(home, 'latest');
  expect(kept().filter((id) => !['live', 'stranger'].includes(id))).toHaveLength(100);
  expect(kept()).toContain('small-0');
  expect(kept()).not.toContain('small-109');
});
