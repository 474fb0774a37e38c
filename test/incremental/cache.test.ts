import { readdirSync, rmSync, statSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { clearCache, evictCache } from '../../client/cache.ts';
import { FolderStore } from '../../shared/stores/folder-store.ts';
import { tempFolder } from '../support/folders.ts';
import { beforeReducers, filesIn, range, shop, tasksRun, totalsOf } from './support.ts';

const DAMAGE = {
  deleted: (path) => rmSync(path),
  'cut short': (path) => truncateSync(path, statSync(path).size >> 1),
  zeroed: (path) => writeFileSync(path, Buffer.alloc(statSync(path).size)),
};
const cached = (home) => filesIn(join(home, 'cache'));
const objects = (home) => cached(home).filter((path) => !path.endsWith('.json.gz'));

test.each(Object.keys(DAMAGE))('what is %s, between runs or during one, is computed again', async (kind) => {
  const { run, home } = shop([0, 1]);
  const intercept = beforeReducers(() => DAMAGE[kind](objects(home)[0]));
  const during = await run({}, { intercept });
  expect(await during.rows()).toEqual(totalsOf([0, 1]));
  expect(during.record.stages[0].reused).toBe(1);

  for (const path of kind === 'cut short' ? cached(home) : objects(home)) DAMAGE[kind](path);
  const after = await run();
  expect(await after.rows()).toEqual(totalsOf([0, 1]));
  expect(tasksRun(after.record)).toBe(3);
});

test('a run ends even if the cache is cleared before every reducer', async () => {
  const { run, home } = shop([0, 1]);
  const intercept = (functions) => ({
    ...functions,
    Reducer: (event) => clearCache({ home, store: new FolderStore() }).then(() => functions.Reducer(event)),
  });
  expect(await (await run({}, { intercept })).rows()).toEqual(totalsOf([0, 1]));
});

test('runs that overlap both get the answer, and leave a cache that serves the next', async () => {
  const { run } = shop();
  for (const { rows } of await Promise.all([run(), run()])) expect(await rows()).toEqual(totalsOf(range(3)));
  const next = await run();
  expect(await next.rows()).toEqual(totalsOf(range(3)));
  expect(next.record.stages[0].reused).toBe(3);
});

test('eviction takes the entries that were used longest ago, of any version', async () => {
  const entries = ['v0/old', 'v1/a', 'v1/b', 'v1/c'];
  const home = tempFolder(Object.fromEntries(entries.map((entry) => [`cache/${entry}/rows`, 'x'.repeat(100)])));
  for (const [index, entry] of entries.entries()) {
    const usedAt = [1, 4, 2, 3][index];
    for (const path of [entry, `${entry}/rows`]) utimesSync(join(home, 'cache', path), usedAt, usedAt);
  }
  await evictCache(home, 250);
  expect(['v0', 'v1'].flatMap((version) => readdirSync(join(home, 'cache', version)))).toEqual(['a', 'c']);
});
