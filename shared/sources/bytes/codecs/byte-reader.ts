import { type Chunks, EMPTY, keep } from '../chunks.ts';

/** The bytes are not what their codec writes. Any other error is the store's, and may pass. */
export class Damaged extends Error {}

/** Runs a library's code, all of whose errors are about the bytes. */
export function decoding<T>(decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    throw new Damaged((error as Error).message);
  }
}

/** Takes a stream apart into pieces of known lengths. */
export class ByteReader {
  readonly #source: AsyncIterator<Buffer> | Iterator<Buffer>;
  #held = EMPTY;

  constructor(chunks: Chunks) {
    this.#source = Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
  }

  async atEnd(): Promise<boolean> {
    while (this.#held.length === 0) {
      const next = await this.#source.next();
      if (next.done) return true;
      this.#held = keep(next.value);
    }
    return false;
  }

  /** Whatever comes next, up to `length` bytes. */
  async some(length: number): Promise<Buffer> {
    if (await this.atEnd()) throw new Damaged('unexpected end of file');
    const piece = this.#held.subarray(0, length);
    this.#held = this.#held.subarray(piece.length);
    return piece;
  }

  async take(length: number): Promise<Buffer> {
    const pieces: Buffer[] = [];
    for (let left = length; left > 0; left -= pieces.at(-1)?.length ?? 0) pieces.push(await this.some(left));
    return pieces.length === 1 ? (pieces[0] as Buffer) : Buffer.concat(pieces);
  }

  /** Returns bytes that were taken but not used. */
  putBack(bytes: Buffer): void {
    this.#held = Buffer.concat([bytes, this.#held]);
  }
}
