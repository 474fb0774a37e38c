/** A producer may reuse one buffer, so a chunk is valid only until the next is asked for. `keep` copies such a lent chunk. */
export type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;

export const LF = 0x0a;
export const CR = 0x0d;
export const EMPTY: Buffer = Buffer.alloc(0);

const lent = new WeakSet<ArrayBufferLike>();

/** A buffer that its owner will fill again and again. */
export function lend(bytes: number): Buffer {
  const buffer = Buffer.allocUnsafeSlow(bytes);
  lent.add(buffer.buffer);
  return buffer;
}

export function keep(chunk: Buffer): Buffer {
  return lent.has(chunk.buffer) ? Buffer.from(chunk) : chunk;
}

export async function* keepAll(chunks: Chunks): AsyncIterable<Buffer> {
  for await (const chunk of chunks) yield keep(chunk);
}

/** A stream whose start can be looked at before it is read. */
export class Lookahead implements AsyncIterable<Buffer> {
  readonly #source: AsyncIterator<Buffer> | Iterator<Buffer>;
  #held: Buffer[] = [];
  #heldBytes = 0;

  constructor(chunks: Chunks) {
    this.#source = Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
  }

  /** Reads ahead, and tells whether the stream has at least this many bytes. */
  async has(bytes: number): Promise<boolean> {
    while (this.#heldBytes < bytes) {
      const last = this.#held.pop();
      if (last) this.#held.push(keep(last));
      const next = await this.#source.next();
      if (next.done) return false;
      this.#held.push(next.value);
      this.#heldBytes += next.value.length;
    }
    return true;
  }

  /** The first bytes: fewer only if the stream ends. They may be lent. */
  async peek(bytes: number): Promise<Buffer> {
    await this.has(bytes);
    const [first = EMPTY] = this.#held;
    const length = Math.min(bytes, this.#heldBytes);
    return first.length >= length ? first.subarray(0, length) : Buffer.concat(this.#held, length);
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Buffer> {
    try {
      for (let held = this.#held.shift(); held; held = this.#held.shift()) yield held;
      for (let next = await this.#source.next(); !next.done; next = await this.#source.next()) yield next.value;
    } finally {
      await this.close();
    }
  }

  async close(): Promise<void> {
    this.#held = [];
    await this.#source.return?.();
  }
}

/** The offset just past the first line break at or after `from`, or -1. A CR at the very end may be half of a CRLF. */
export function nextLine(bytes: Buffer, from: number): number {
  for (let at = from; at < bytes.length; at++) {
    if (bytes[at] === LF) return at + 1;
    if (bytes[at] === CR && at + 1 < bytes.length) return bytes[at + 1] === LF ? at + 2 : at + 1;
  }
  return -1;
}

export function afterLines(bytes: Buffer, lines: number): number {
  let at = 0;
  for (let line = 0; line < lines && at >= 0; line++) at = nextLine(bytes, at);
  return at < 0 ? bytes.length : at;
}

export async function* dropBytes(chunks: Chunks, bytes: number): AsyncIterable<Buffer> {
  let left = bytes;
  for await (const chunk of chunks) {
    if (left < chunk.length) yield chunk.subarray(left);
    left = Math.max(0, left - chunk.length);
  }
}

/** The same bytes in chunks of exactly `size`, so that where a sample ends does not depend on the store. */
export async function* evenChunks(chunks: Chunks, size: number): AsyncIterable<Buffer> {
  let rest = EMPTY;
  for await (const chunk of chunks) {
    rest = rest.length === 0 ? keep(chunk) : Buffer.concat([rest, chunk]);
    for (; rest.length >= size; rest = rest.subarray(size)) yield rest.subarray(0, size);
  }
  if (rest.length > 0) yield rest;
}

/** Collects output bytes. Callers reserve room, then write to `bytes` at `length` themselves. */
export class ByteSink {
  bytes: Buffer = EMPTY;
  length = 0;

  reserve(more: number): Buffer {
    if (this.length + more > this.bytes.length) {
      const larger = lend(Math.max(this.length + more, this.bytes.length * 2));
      this.bytes.copy(larger, 0, 0, this.length);
      this.bytes = larger;
    }
    return this.bytes;
  }

  append(source: Buffer, start: number, end: number): void {
    if (end > start) this.length += source.copy(this.reserve(end - start), this.length, start, end);
  }

  /** Writes a whole number and then one byte. */
  tag(number: number, delimiter: number): void {
    const bytes = this.reserve(20);
    const digits = String(number);
    for (let at = 0; at < digits.length; at++) bytes[this.length++] = digits.charCodeAt(at);
    bytes[this.length++] = delimiter;
  }

  /** Lends what has been written, and starts again. */
  take(): Buffer {
    const taken = this.bytes.subarray(0, this.length);
    this.length = 0;
    return taken;
  }
}
