import type { Dialect } from '../../../protocol/reader.ts';
import { CR, EMPTY, LF } from '../../bytes/chunks.ts';

const SPACE = 0x20;
const TAB = 0x09;

/** The bits of a field's `kinds` entry. */
export const QUOTED = 1;
export const ESCAPED = 2;

const byteOf = (character: string): number => (character === '' ? -1 : character.charCodeAt(0));

/** Finds rows and fields in bytes that end with a line break. It makes no strings and copies nothing. */
export class RowScanner {
  bytes: Buffer = EMPTY;
  /** Where the next row starts. */
  position = 0;

  /** The last row's fields: their number, and where each one's value lies, without its quotes and padding. */
  count = 0;
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  readonly kinds: number[] = [];
  /** How many lines the row takes. */
  lines = 0;
  /** The row has no padding, and ends with a bare LF. */
  canonical = true;
  /** Text follows a closing quote. */
  misquoted = false;

  readonly quote: number;
  readonly #escape: number;
  /** The escape character if it counts outside quotes too, or -1. */
  readonly #freeEscape: number;
  readonly #comment: number;
  readonly #delimiter: Buffer;
  readonly #stops = new Uint8Array(256);
  readonly #pads = new Uint8Array(256);
  /** Before any other byte, as in `C:\temp` or `\N`, the escape character is itself. */
  readonly #escapable = new Uint8Array(256);

  constructor({ delimiter, quote, escape: escapeCharacter, escapesAnywhere, comment, trim }: Dialect) {
    this.quote = byteOf(quote);
    this.#escape = byteOf(escapeCharacter);
    this.#freeEscape = escapesAnywhere ? this.#escape : -1;
    this.#comment = byteOf(comment);
    this.#delimiter = Buffer.from(delimiter);
    const separators = [LF, CR, ...this.#delimiter.subarray(0, 1)];
    for (const byte of separators) this.#stops[byte] = 1;
    if (escapesAnywhere) this.#stops[this.#escape] = 1;
    for (const byte of trim ? [SPACE, TAB] : []) this.#pads[byte] = Number(!this.#stops[byte]);
    const escapable = [this.quote, this.#escape, ...(escapesAnywhere ? [...separators, ...Buffer.from(`"'`)] : [])];
    for (const byte of escapable) if (byte >= 0) this.#escapable[byte] = 1;
  }

  load(bytes: Buffer, position = 0): this {
    this.bytes = bytes;
    this.position = position;
    return this;
  }

  /**
   * False at the end of the bytes, and also, with `position` short of it, if they end inside a row.
   * With `quote` -1, this row's quotes are plain text.
   */
  next(quote = this.quote): boolean {
    const { bytes, starts, ends, kinds } = this;
    const stops = this.#stops;
    const pads = this.#pads;
    const escapable = this.#escapable;
    const escapeByte = this.#escape;
    const freeEscape = this.#freeEscape;
    const doubles = escapeByte === quote || freeEscape >= 0;
    const step = this.#delimiter.length;
    const length = bytes.length;
    let at = this.position;
    if (at >= length) return false;
    let count = 0;
    let lines = 1;
    let canonical = true;
    this.misquoted = false;

    // Joining files leaves their byte-order marks at the start of rows.
    if (bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf) {
      at += 3;
      canonical = false;
    }
    if (bytes[at] === this.#comment) while (bytes[at] !== LF && bytes[at] !== CR) at++;
    else {
      for (;;) {
        for (; pads[bytes[at] as number] === 1; at++) canonical = false;
        const start = at;
        let kind = 0;
        let closed = -1;
        if (bytes[at] === quote) {
          for (at++, kind = QUOTED; ; ) {
            if (at >= length) return false;
            let byte = bytes[at++];
            if (byte === quote && !(doubles && bytes[at] === quote)) break;
            if (byte === quote || (byte === escapeByte && escapable[bytes[at] as number] === 1)) {
              kind |= ESCAPED;
              byte = bytes[at++];
            }
            if (byte === LF || (byte === CR && bytes[at] !== LF)) lines++;
          }
          closed = at;
        }
        for (; ; at++) {
          while (stops[bytes[at] as number] === 0) at++;
          if (bytes[at] !== freeEscape) {
            if (step <= 1 || this.#isSeparator(at)) break;
          } else if (escapable[bytes[at + 1] as number] === 1) {
            kind |= ESCAPED;
            if (++at + 1 >= length) return false;
            if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) lines++;
          }
        }
        let end = at;
        for (; end > start && pads[bytes[end - 1] as number] === 1; end--) canonical = false;
        if (closed >= 0 && end !== closed) this.misquoted = true;
        starts[count] = start + (kind & QUOTED);
        ends[count] = end - (kind & QUOTED);
        kinds[count++] = kind;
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
    while (count > 0 && this.starts[count - 1] === this.ends[count - 1] && this.kinds[count - 1] === 0) count--;
    return count;
  }

  /** Writes an `ESCAPED` field's value, which is never longer than the field, and gives the offset past it. */
  unescape(field: number, out: Buffer, offset: number): number {
    const { bytes } = this;
    const quote = (this.kinds[field] as number) & QUOTED ? this.quote : -1;
    let length = offset;
    for (let at = this.starts[field] as number, end = this.ends[field] as number; at < end; at++) {
      const byte = bytes[at];
      const next = bytes[at + 1] as number;
      const escapes = byte === quote ? next === quote : byte === this.#escape && this.#escapable[next] === 1;
      out[length++] = bytes[escapes && at + 1 < end ? ++at : at] as number;
    }
    return length;
  }

  /** For the few rows that are looked at closely. */
  texts(): string[] {
    return this.starts.slice(0, this.count).map((start, field) => {
      const end = this.ends[field] as number;
      if (!((this.kinds[field] as number) & ESCAPED)) return this.bytes.toString('utf8', start, end);
      const value = Buffer.allocUnsafe(end - start);
      return value.toString('utf8', 0, this.unescape(field, value, 0));
    });
  }

  #isSeparator(at: number): boolean {
    const { bytes } = this;
    return bytes[at] === LF || bytes[at] === CR || this.#delimiter.every((byte, index) => bytes[at + index] === byte);
  }
}

/** Leaves out a last line that is cut short. */
export function completeLines(bytes: Buffer): Buffer {
  return bytes.subarray(0, Math.max(bytes.lastIndexOf(LF), bytes.lastIndexOf(CR)) + 1);
}
