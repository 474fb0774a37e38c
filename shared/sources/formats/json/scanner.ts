import { ByteSink, CR, LF } from '../../bytes/chunks.ts';
import { MAX_NESTING, MAX_ROW_BYTES } from '../../limits.ts';

/** `values` are objects one after another, with any white space in and between them. */
export type FileFraming = 'array' | 'lines' | 'values';

/** Separates the tags from the record. No valid JSON holds it. */
export const SEPARATOR = 0x01;

const [SPACE, TAB, QUOTE, COMMA, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] =
  Buffer.from(' \t",\\[]{}');

export class JsonFault extends Error {
  readonly line: number;

  constructor(problem: string, line: number) {
    super(problem);
    this.line = line;
  }
}

/** Puts each record on a line of its own, after its file's tag and its line. It follows brackets and quotes only. */
export class RecordScanner {
  line = 1;
  readonly #framing: FileFraming;
  readonly #tag: number;
  readonly #sink = new ByteSink();
  /** The line on which the unfinished record began, or 0 between records. */
  #began = 0;
  #complete = 0;
  #depth = 0;
  #inString = false;
  #escaped = false;
  #inArray = false;
  #afterReturn = false;

  constructor(framing: FileFraming, tag: number) {
    this.#framing = framing;
    this.#tag = tag;
  }

  /** The records that these bytes complete. */
  push(bytes: Buffer): Buffer {
    const sink = this.#resume();
    for (let at = 0; at < bytes.length; ) {
      at = this.#began === 0 ? this.#between(bytes, at) : this.#restOfRecord(bytes, at);
      if (sink.length - this.#complete > MAX_ROW_BYTES) {
        throw new JsonFault(`the record is longer than ${MAX_ROW_BYTES >> 20} MB, which is the limit`, this.#began);
      }
    }
    return sink.bytes.subarray(0, this.#complete);
  }

  end(): Buffer {
    this.#resume();
    if (this.#began > 0 && this.#framing === 'lines') this.#close();
    if (this.#began > 0 || this.#inArray) {
      throw new JsonFault(
        'the JSON that begins here is never closed, so the file may be truncated',
        this.#began || this.line,
      );
    }
    return this.#sink.take();
  }

  /** Drops the records that were lent last time, and keeps the unfinished one. */
  #resume(): ByteSink {
    const sink = this.#sink;
    if (this.#complete > 0) sink.bytes.copyWithin(0, this.#complete, sink.length);
    sink.length -= this.#complete;
    this.#complete = 0;
    return sink;
  }

  #between(bytes: Buffer, from: number): number {
    for (let at = from; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === CR || (byte === LF && !this.#afterReturn)) this.line++;
      this.#afterReturn = byte === CR;
      if (byte === SPACE || byte === LF || byte === CR || byte === TAB) continue;
      // Joining files leaves their byte-order marks between records.
      if (byte === 0xef && bytes.toString('utf8', at, at + 3) === '\ufeff') {
        at += 2;
        continue;
      }
      if (byte === COMMA && this.#framing !== 'lines') continue;
      if (this.#framing === 'array' && byte === (this.#inArray ? CLOSE_LIST : OPEN_LIST)) {
        this.#inArray = !this.#inArray;
        continue;
      }
      this.#sink.reserve(bytes.length - at);
      this.#sink.tag(this.#tag, SEPARATOR);
      this.#sink.tag(this.line, SEPARATOR);
      this.#began = this.line;
      return at;
    }
    return bytes.length;
  }

  #restOfRecord(bytes: Buffer, from: number): number {
    // A line ends a record whatever its brackets say, so a damaged one does not swallow the next.
    const byLine = this.#framing === 'lines';
    const out = this.#sink.reserve(bytes.length - from);
    let length = this.#sink.length;
    let depth = this.#depth;
    let inString = this.#inString;
    let escaped = this.#escaped;
    let ended = false;
    let at = from;
    for (; at < bytes.length && !ended; at++) {
      let byte = bytes[at] as number;
      // A bare value, or stray text, runs to the next comma or line break.
      const bare = depth === 0 && !byLine;
      if (
        byte === LF || byte === CR
          ? byLine || bare
          : bare && !inString && (byte === COMMA || (byte === CLOSE_LIST && this.#inArray))
      ) {
        ended = true;
        break;
      }
      // Firehose joins records with nothing between them.
      if (byLine && depth === 0 && byte === OPEN_OBJECT && !inString && endsObject(out, length)) {
        ended = true;
        break;
      }
      if (byte < 0x20) {
        if (byte === LF) this.line++;
        // In a string it stays invalid, for DuckDB to refuse.
        byte = inString || byte === SEPARATOR ? 0x02 : byte === LF || byte === CR ? 0x20 : byte;
      }
      out[length++] = byte;
      if (escaped) escaped = false;
      else if (inString) {
        escaped = byte === BACKSLASH;
        inString = byte !== QUOTE;
      } else if (byte === QUOTE) inString = true;
      else if (byte === OPEN_OBJECT || byte === OPEN_LIST) {
        if (++depth > MAX_NESTING)
          throw new JsonFault(`the record is nested more than ${MAX_NESTING} deep, which is the limit`, this.#began);
      } else if (byte === CLOSE_OBJECT || byte === CLOSE_LIST) ended = --depth <= 0 && !byLine;
    }
    this.#sink.length = length;
    this.#depth = ended ? 0 : depth;
    this.#inString = inString && !ended;
    this.#escaped = escaped && !ended;
    if (ended) this.#close();
    return at;
  }

  #close(): void {
    const sink = this.#sink;
    sink.reserve(1)[sink.length++] = LF;
    this.#complete = sink.length;
    this.#began = 0;
  }
}

function endsObject(out: Buffer, length: number): boolean {
  let last = length - 1;
  while (out[last] === SPACE || out[last] === TAB) last--;
  return out[last] === CLOSE_OBJECT;
}
