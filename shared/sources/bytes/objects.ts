import { statSync } from 'node:fs';
import { KB, MB } from '../../bytes.ts';
import type { Reader } from '../../protocol/reader.ts';
import type { Part } from '../../protocol/source.ts';
import { ObjectChanged } from '../../stores/errors.ts';
import { versionOf } from '../../stores/folder-store.ts';
import { readBytes } from '../../stores/objects.ts';
import type { ByteRange, Store } from '../../stores/store.ts';
import { readLocal, streamLocal } from './local.ts';

/** A little more than a file's head, from which a byte-order mark may be taken. */
const FIRST_STEP_BYTES = 68 * KB;
const LONGEST_STEP_BYTES = 8 * MB;

/** The first bytes of the objects that are being sampled. They last as long as the listing does. */
const starts = new WeakMap<Part, Buffer>();

/** Reads one version of one object. */
export class ObjectReader {
  readonly part: Part;
  readonly #store: Store;
  readonly #unsigned: boolean | undefined;

  constructor(store: Store, { options }: Pick<Reader, 'options'>, part: Part) {
    this.part = part;
    this.#store = store;
    this.#unsigned = options.unsigned;
  }

  async bytes(start: number, end: number): Promise<Buffer> {
    const { uri, version, size } = this.part;
    const range = { start, end: Math.min(end, size) };
    if (range.start >= range.end) return Buffer.alloc(0);
    const known = starts.get(this.part);
    if (known && range.end <= known.length) return known.subarray(range.start, range.end);
    const path = this.#store.localPath(uri);
    if (!path) return readBytes(this.#store, uri, { range, version, unsigned: this.#unsigned });
    try {
      return readLocal(path, range);
    } finally {
      await this.checkUnchanged();
    }
  }

  /** Sampling looks at an object's start several times, and this makes that one request. */
  async prefetch(bytes: number): Promise<void> {
    starts.set(this.part, await this.bytes(0, bytes));
  }

  async *stream(range: ByteRange): AsyncIterable<Buffer> {
    const { uri, version } = this.part;
    const path = this.#store.localPath(uri);
    if (range.start >= range.end) return;
    if (!path) return yield* await this.#store.read(uri, { range, version, unsigned: this.#unsigned });
    await this.checkUnchanged();
    yield* streamLocal(path, range);
    await this.checkUnchanged();
  }

  /** For reads in place, which the store does not see. */
  async checkUnchanged(): Promise<void> {
    const { uri, version } = this.part;
    const path = this.#store.localPath(uri);
    const stats = path === undefined ? undefined : statSync(path, { throwIfNoEntry: false });
    // Asking the store would cost a trip through the thread pool for each of thousands of small files.
    if (stats && versionOf(stats) === version) return;
    if ((await this.#store.stat(uri))?.version !== version) throw new ObjectChanged(uri);
  }

  /** For a reader that is likely to stop early: asks for little at first, then for more each time. */
  async *streamLazily({ start, end }: ByteRange): AsyncIterable<Buffer> {
    const known = Math.min(end, starts.get(this.part)?.length ?? 0);
    if (start < known) yield await this.bytes(start, known);
    for (
      let at = Math.max(start, known), step = FIRST_STEP_BYTES;
      at < end;
      at += step, step = Math.min(step * 4, LONGEST_STEP_BYTES)
    ) {
      yield await this.bytes(at, Math.min(at + step, end));
    }
  }
}
