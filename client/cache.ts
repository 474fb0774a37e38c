/** Shows, clears and bounds the cache of incremental runs. Each is safe while runs use it: they compute again what goes. */
import { readdirSync, statSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { GB, KB, parseBytes } from '../shared/bytes.ts';
import { cacheFolder, type Home } from '../shared/cache/layout.ts';
import { UsageError } from '../shared/errors.ts';
import { listAll } from '../shared/stores/objects.ts';

const DEFAULT_LIMIT = 5 * GB;
/** Each entry counts as at least this large, which bounds their number and so the time that eviction takes. */
const MIN_ENTRY_BYTES = 256 * KB;
const MIN_ENTRIES = 1000;

export interface CacheUsage {
  readonly uri: string;
  readonly entries: number;
  readonly bytes: number;
}

export async function cacheUsage(home: Home): Promise<CacheUsage> {
  const uri = cacheFolder(home);
  const objects = await listAll(home.store, uri);
  const entries = new Set(objects.map((object) => dirname(object.uri))).size;
  return { uri, entries, bytes: objects.reduce((sum, { size }) => sum + size, 0) };
}

export async function clearCache(home: Home): Promise<void> {
  const folder = cacheFolder(home);
  const path = home.store.localPath(folder);
  if (path !== undefined) await Promise.all(entriesIn(path).map(removeEntry));
  else await home.store.remove((await listAll(home.store, folder)).map(({ uri }) => uri));
}

/** The bound on a local cache. On S3 a lifecycle rule bounds it by age. */
export function localCacheLimit(): number {
  const text = process.env.PINTAIL_CACHE_SIZE;
  const limit = text ? parseBytes(text) : DEFAULT_LIMIT;
  if (limit === undefined) throw new UsageError(`PINTAIL_CACHE_SIZE is "${text}", which is not a size such as 20GB.`);
  return limit;
}

/** Removes the entries that were used longest ago, until the rest fit. */
export async function evictCache(home: string, limit: number): Promise<void> {
  const entries = entriesIn(cacheFolder({ home })).map((folder) => {
    const files = namesIn(folder).flatMap((name) => statSync(join(folder, name), { throwIfNoEntry: false }) ?? []);
    // A folder that is still empty is about to be written to.
    const times = [statSync(folder, { throwIfNoEntry: false }), ...files].map((stats) => stats?.mtimeMs ?? 0);
    const usedAt = times.reduce((latest, time) => Math.max(latest, time));
    return { folder, usedAt, bytes: files.reduce((sum, { size }) => sum + size, 0) };
  });
  const maxEntries = Math.max(limit / MIN_ENTRY_BYTES, MIN_ENTRIES);
  let total = 0;
  for (const [index, { folder, bytes }] of entries.sort((a, b) => b.usedAt - a.usedAt).entries()) {
    total += bytes;
    if (total > limit || index >= maxEntries) await removeEntry(folder);
  }
}

/** The entry folders of every cache version. */
function entriesIn(cache: string): string[] {
  return namesIn(cache).flatMap((version) => namesIn(join(cache, version)).map((key) => join(cache, version, key)));
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return [];
    throw error;
  }
}

function removeEntry(folder: string): Promise<void> {
  return rm(folder, { recursive: true, force: true, maxRetries: 2 });
}
