import type { Dialect } from '../../../protocol/reader.ts';
import { CR, EMPTY, LF } from '../../bytes/chunks.ts';

const SPACE = 0x20;
const TAB = 0x09;

const byteOf = (character: string): number => (character === '' ? -1 : character.charCodeAt(0));

/** Finds rows and fields in bytes that end with a line break. It makes no strings and copies nothing. */
export class RowScanner {
  bytes: Buffer = EMPTY;
  /** Where the next row starts. */
  position = 0;

  /** The last row's fields: their number, and their spans with quotes and without padding. */
  count = 0;
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  /** How many lines the row takes. */
  lines = 0;
  /** The row has no padding, and ends with a bare LF. */
  canonical = true;
  /** Text follows a closing quote. */
  misquoted = false;

  readonly quote: number;
  readonly escape: number;
  readonly #comment: number;
  readonly #delimiter: Buffer;
  readonly #stops = new Uint8Array(256);
  readonly #pads = new Uint8Array(256);

  constructor({ delimiter, quote, escape: escapeCharacter, comment, trim }: Dialect) {
    this.quote = byteOf(quote);
    this.escape = byteOf(escapeCharacter);
    this.#comment = byteOf(comment);
    this.#delimiter = Buffer.from(delimiter);
    for (const byte of [LF, CR, ...this.#delimiter.subarray(0, 1)]) this.#stops[byte] = 1;
    for (const byte of trim ? [SPACE, TAB] : []) this.#pads[byte] = Number(!this.#stops[byte]);
  }

  load(bytes: Buffer, position = 0): this {
    this.bytes = bytes;
    this.position = position;
    return this;
  }

  /** False at the end of the bytes, and also, with `position` short of it, if they end inside quotes. */
  next(): boolean {
    const { bytes, starts, ends, quote, escape: escapeByte } = this;
    const stops = this.#stops;
    const pads = this.#pads;
    const step = this.#delimiter.length;
    const length = bytes.length;
    let at = this.position;
    if (at >= length) return false;
    let count = 0;
    let lines = 1;
    let canonical = true;
    this.misquoted = false;

    if (bytes[at] === this.#comment) while (bytes[at] !== LF && bytes[at] !== CR) at++;
    else {
      for (;;) {
        for (; pads[bytes[at] as number] === 1; at++) canonical = false;
        const start = at;
        let closed = -1;
        if (bytes[at] === quote) {
          for (at++; ; ) {
            if (at >= length) return false;
            const byte = bytes[at++];
            if (byte === quote) {
              if (escapeByte !== quote || bytes[at] !== quote) break;
              at++;
            } else if (byte === escapeByte) {
              if (bytes[at] === quote || bytes[at] === escapeByte) at++;
            } else if (byte === LF || (byte === CR && bytes[at] !== LF)) lines++;
          }
          closed = at;
        }
        while (stops[bytes[at] as number] === 0) at++;
        if (step > 1) at = this.#longDelimiter(at);
        let end = at;
        for (; end > start && pads[bytes[end - 1] as number] === 1; end--) canonical = false;
        if (closed >= 0 && end !== closed) this.misquoted = true;
        starts[count] = start;
        ends[count++] = end;
        if (bytes[at] === LF || bytes[at] === CR) break;
        at += step;
      }
    }
    if (bytes[at] === CR) {
      canonical = false;
      if (bytes[at + 1] === LF) at++;
    }
    this.position = at + 1;
    this.count = count;
    this.lines = lines;
    this.canonical = canonical;
    return true;
  }

  /** How many fields there are up to the last that is not empty. A comment has none. */
  filled(): number {
    let count = this.count;
    while (count > 0 && this.starts[count - 1] === this.ends[count - 1]) count--;
    return count;
  }

  /** For sniffing, which looks at a few rows only. */
  texts(): string[] {
    return this.starts.slice(0, this.count).map((start, index) => {
      const text = this.bytes.toString('utf8', start, this.ends[index]);
      if (this.bytes[start] !== this.quote) return text;
      const quote = String.fromCharCode(this.quote);
      return text.slice(1, -1).replaceAll(String.fromCharCode(this.escape) + quote, quote);
    });
  }

  #longDelimiter(from: number): number {
    const { bytes } = this;
    let at = from;
    while (bytes[at] !== LF && bytes[at] !== CR && !this.#delimiter.every((byte, index) => bytes[at + index] === byte))
      at++;
    return at;
  }
}

/** Leaves out a last line that is cut short. */
export function completeLines(bytes: Buffer): Buffer {
  return bytes.subarray(0, Math.max(bytes.lastIndexOf(LF), bytes.lastIndexOf(CR)) + 1);
}
