/**
 * What planning has read of the inputs (the starts of sampled files, footers, zip directories, table logs), kept as
 * one entry. The next run fetches that entry in place of them all. Schema inference runs on these bytes again, so it always
 * decides just as it would in a fresh run. The entry also keeps the optimizer's sampled statistics.
 */
import { Readable } from 'node:stream';
import { MB } from '../bytes.ts';
import type { Memo } from '../runtime.ts';
import type { ReadOptions, Store } from '../stores/store.ts';
import { engineVersion } from './engine.ts';
import { markUsed, readEntry, writeEntry } from './entries.ts';
import { type Home, keyOf } from './layout.ts';

const MAX_READ_BYTES = 2 * MB;
const MAX_ENTRY_BYTES = 32 * MB;

/** In base64: reads by URI, version and range, and the memo's results by a digest of their keys. */
type Reads = Readonly<Record<string, string>>;

export interface PlanningReads {
  readonly store: Store;
  readonly memo: Memo;
  /** Keeps what this planning read, in place of what the last one did. */
  saveReads(): Promise<void>;
  /** Keeps the results of `memo.revise`. */
  saveRevised(): Promise<void>;
}

/** `subject` names the entry, so that different jobs and inputs do not overwrite each other's. */
export function cachePlanningReads(home: Home, subject: unknown): PlanningReads {
  const { store } = home;
  const key = keyOf(['planning reads', subject]);
  const used = new Map<string, string>();
  let earlier: Promise<Reads | undefined> | undefined;
  let room = MAX_ENTRY_BYTES;
  let hasNew = false;

  const keep = (name: string, bytes: Buffer): boolean => {
    if (used.has(name) || bytes.length > room) return false;
    room -= bytes.length;
    used.set(name, bytes.toString('base64'));
    return true;
  };
  const recall = async (name: string): Promise<Buffer | undefined> => {
    earlier ??= readEntry<Reads>(home, key);
    const known = used.get(name) ?? (await earlier)?.[name];
    if (known === undefined) return undefined;
    const bytes = Buffer.from(known, 'base64');
    keep(name, bytes);
    return bytes;
  };
  async function* recording(name: string, body: Readable): AsyncIterable<Buffer> {
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of body) {
      size += chunk.length;
      // The reader may change the chunk that it is given.
      if (size <= MAX_READ_BYTES) chunks.push(Buffer.from(chunk));
      yield chunk;
    }
    if (size <= MAX_READ_BYTES && keep(name, Buffer.concat(chunks))) hasNew = true;
  }
  const read = async (uri: string, options: ReadOptions = {}): Promise<Readable> => {
    // A local file is as quick to read as its copy would be.
    if (options.version === undefined || store.localPath(uri) !== undefined) return store.read(uri, options);
    const name = JSON.stringify([uri, options.version, options.range?.start, options.range?.end]);
    const known = await recall(name);
    if (known) return Readable.from([known]);
    const body = await store.read(uri, options);
    return Readable.from(recording(name, body), { objectMode: false }).on('close', () => body.destroy());
  };
  const once: Memo['once'] = async (memoKey, compute) => {
    const name = keyOf([engineVersion(), memoKey]);
    const known = await recall(name);
    if (known) return JSON.parse(known.toString());
    const result = await compute();
    if (keep(name, Buffer.from(JSON.stringify(result)))) hasNew = true;
    return result;
  };

  // These get entries of their own, which other queries over the same input share.
  const revised = new Map<string, unknown>();
  const revise = async <T>(memoKey: unknown, next: (last: T | undefined) => T): Promise<T> => {
    const name = keyOf(['revised', engineVersion(), memoKey]);
    const result = next(await readEntry<T>(home, name));
    revised.set(name, result);
    return result;
  };
  return {
    memo: { once, revise },
    store: {
      read,
      list: (...args) => store.list(...args),
      listLevel: (...args) => store.listLevel(...args),
      stat: (...args) => store.stat(...args),
      write: (...args) => store.write(...args),
      claim: (...args) => store.claim(...args),
      copy: (...args) => store.copy(...args),
      remove: (...args) => store.remove(...args),
      localPath: (uri) => store.localPath(uri),
    },
    async saveReads() {
      if (hasNew) await writeEntry<Reads>(home, key, Object.fromEntries(used));
      else if (used.size > 0) await markUsed(home, key);
    },
    async saveRevised() {
      await Promise.all([...revised].map(([name, result]) => writeEntry(home, name, result)));
    },
  };
}
