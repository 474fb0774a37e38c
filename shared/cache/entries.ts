/** Reads and writes entries. The cache is only a cache: whatever goes wrong here is a miss, never an error. */
import { utimes } from 'node:fs/promises';
import { gunzipSync, gzipSync } from 'node:zlib';
import { joinUri, readBytes } from '../stores/objects.ts';
import { entryFolder, type Home } from './layout.ts';

/** Gzip is there for its checksum, by which an entry that was cut short or damaged fails to open. */
const ENTRY = 'entry.json.gz';

export async function readEntry<T>(home: Home, key: string): Promise<T | undefined> {
  try {
    return JSON.parse(gunzipSync(await readBytes(home.store, entryUri(home, key))).toString());
  } catch {
    return undefined;
  }
}

/** The last writer wins: entries for one key are interchangeable, and a damaged one gets replaced. */
export async function writeEntry<T>(home: Home, key: string, entry: T): Promise<void> {
  await home.store.write(entryUri(home, key), gzipSync(JSON.stringify(entry), { level: 1 })).catch(() => {});
}

/** A local cache evicts what was used longest ago. S3 goes by age alone. */
export async function markUsed(home: Home, key: string): Promise<void> {
  const path = home.store.localPath(entryUri(home, key));
  if (path !== undefined) await utimes(path, new Date(), new Date()).catch(() => {});
}

function entryUri(home: Home, key: string): string {
  return joinUri(entryFolder(home, key), ENTRY);
}
