import { createHash } from 'node:crypto';
import type { Runtime } from '../runtime.ts';
import { joinUri } from '../stores/objects.ts';

/** Of everything under `cache/`. Entries of another version are never read, and leave by size or age like any other. */
const CACHE_VERSION = 1;

export type Home = Pick<Runtime, 'store' | 'home'>;

export function cacheFolder({ home }: Pick<Home, 'home'>): string {
  return joinUri(home, 'cache');
}

/** An entry is a folder: `entry.json.gz`, and the objects that it names. Keys are random, which spreads them over S3's partitions. */
export function entryFolder(home: Pick<Home, 'home'>, key: string): string {
  return joinUri(cacheFolder(home), `v${CACHE_VERSION}`, key);
}

export function isInCache(home: Pick<Home, 'home'>, uri: string): boolean {
  return uri.startsWith(joinUri(cacheFolder(home), ''));
}

/** A SHA-256 of plain data, in which the order of an object's keys counts. */
export function keyOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}
