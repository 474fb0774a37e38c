import { KB, MB } from '../../bytes.ts';
import { readBytes } from '../../stores/objects.ts';
import type { ByteRange, Store } from '../../stores/store.ts';
import type { Part, Reader } from '../reader.ts';
import { type Chunks, Lookahead } from './chunks.ts';
import { packingOf, SIGNATURE_BYTES } from './signatures.ts';
import { gunzip, unzstd } from './unpack.ts';

/** A little more than a file's head, from which a byte-order mark may be taken. */
const FIRST_STEP_BYTES = 68 * KB;
const LONGEST_STEP_BYTES = 8 * MB;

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
    return readBytes(this.#store, uri, { range, version, unsigned: this.#unsigned });
  }

  async *stream(range: ByteRange): AsyncIterable<Buffer> {
    const { uri, version } = this.part;
    if (range.start < range.end) yield* await this.#store.read(uri, { range, version, unsigned: this.#unsigned });
  }

  /** For a reader that is likely to stop early: asks for little at first, then for more each time. */
  async *sip({ start, end }: ByteRange): AsyncIterable<Buffer> {
    for (let at = start, step = FIRST_STEP_BYTES; at < end; at += step, step = Math.min(step * 4, LONGEST_STEP_BYTES)) {
      yield await this.bytes(at, Math.min(at + step, end));
    }
  }
}

export interface Unpacked {
  readonly name: string;
  readonly chunks: Chunks;
  readonly packed: boolean;
}

/** The files in an object: itself, or a zip's members. Packing is told by content, as names often lie. */
export async function* unpack(object: ObjectReader, loaded: Buffer | undefined, sip: boolean): AsyncIterable<Unpacked> {
  const { uri: name, size } = object.part;
  const read = (range: ByteRange): Chunks =>
    loaded ? [loaded.subarray(range.start, range.end)] : sip ? object.sip(range) : object.stream(range);
  const stored = new Lookahead(read({ start: 0, end: size }));
  try {
    const packing = packingOf(await stored.peek(SIGNATURE_BYTES));
    const chunks = loaded ? [loaded] : stored;
    if (packing === 'zip') {
      await stored.close();
      const { unzip } = await import('./zip.ts');
      for await (const member of unzip(name, size, read)) yield { ...member, packed: true };
    } else if (packing) yield { name, chunks: (packing === 'gzip' ? gunzip : unzstd)(name, chunks), packed: true };
    else yield { name, chunks, packed: false };
  } finally {
    await stored.close();
  }
}
