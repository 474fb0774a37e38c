import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { TaskRecord } from '../protocol/record.ts';
import type { Task } from '../protocol/task.ts';
import type { Session } from '../sql/session.ts';
import type { ReadOptions, Store } from '../stores/store.ts';

const SAMPLING_MS = 100;

/** Measures one attempt. Memory is the whole process's, which on a laptop holds other tasks too. */
export class Meter {
  /** The given store, with its requests counted. */
  readonly store: Store;
  readonly #startedAt = new Date();
  readonly #requests = { reads: 0, writes: 0 };
  #peakMemoryBytes = 0;
  #spilledBytes = 0;
  #fetchedBytes = 0;
  #readsInPlace = false;

  constructor(store: Store) {
    const counting =
      <Args extends unknown[], Result>(kind: 'reads' | 'writes', call: (...args: Args) => Result) =>
      (...args: Args): Result => {
        this.#requests[kind]++;
        return call.apply(store, args);
      };
    this.store = {
      stat: counting('reads', store.stat),
      read: counting('reads', async (uri: string, options?: ReadOptions) =>
        // Unlike `on`, this does not set the stream flowing.
        (await store.read(uri, options)).prependListener('data', (chunk: Buffer) => {
          this.#fetchedBytes += chunk.length;
        }),
      ),
      // S3 prices a listing as it does a write.
      list: counting('writes', store.list),
      listLevel: counting('writes', store.listLevel),
      write: counting('writes', store.write),
      claim: counting('writes', store.claim),
      copy: counting('writes', store.copy),
      remove: (uris) => store.remove(uris),
      localPath: (uri) => {
        const path = store.localPath(uri);
        this.#readsInPlace ||= path !== undefined;
        return path;
      },
    };
  }

  async watch<T>(session: Session, work: () => Promise<T>): Promise<T> {
    this.#fetchedBytes = 0;
    const sample = (): void => {
      this.#peakMemoryBytes = Math.max(this.#peakMemoryBytes, process.memoryUsage.rss());
      this.#spilledBytes = Math.max(this.#spilledBytes, folderBytes(join(session.folder, 'spill')));
    };
    const timer = setInterval(sample, SAMPLING_MS);
    try {
      return await work();
    } finally {
      clearInterval(timer);
      sample();
    }
  }

  metrics({ shares }: Task): Omit<TaskRecord, 'id' | 'attempts' | 'rows' | 'bytes'> {
    const parts = shares.flatMap((share): readonly { bytes: number }[] =>
      'splits' in share ? share.splits : share.pieces.flatMap((piece) => piece.segments),
    );
    return {
      startedAt: this.#startedAt.toISOString(),
      ms: Date.now() - this.#startedAt.getTime(),
      // DuckDB reads a local file directly, uncounted, so the size of the task's share is reported.
      bytesRead: this.#readsInPlace ? parts.reduce((sum, part) => sum + part.bytes, 0) : this.#fetchedBytes,
      spilledBytes: this.#spilledBytes,
      peakMemoryBytes: this.#peakMemoryBytes,
      // The claim of the manifest is still to come.
      requests: { ...this.#requests, writes: this.#requests.writes + 1 },
    };
  }
}

function folderBytes(folder: string): number {
  try {
    return readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
  } catch {
    // Nothing has spilled, or DuckDB has just removed it.
    return 0;
  }
}
