import type { Layout, Options } from '../../../protocol/reader.ts';
import { ByteSink, CR, EMPTY, LF } from '../../bytes/chunks.ts';
import type { RowWriter } from './parser.ts';
import { ESCAPED, QUOTED, type RowScanner } from './scanner.ts';
import { BACKSLASH, CAPITAL_N, fieldsOf, type Nulls } from './values.ts';

const QUOTE = 0x22;

/**
 * DuckDB looks for a row's start in each block that it reads, and a line break in a value can mislead it. So a line
 * break travels as this mark and another byte. So does the mark itself, and the backslash of a `\N` that is not NULL.
 */
const MARK = 0x02;
const FLIPPED_BIT = 0x40;

/** SQL that puts a value's marked bytes back. */
export function restoreMarked(value: string): string {
  const restored = [LF, CR, BACKSLASH, MARK].reduce(
    (text, byte) => `replace(${text}, chr(${MARK}) || chr(${byte ^ FLIPPED_BIT}), chr(${byte}))`,
    value,
  );
  return `CASE WHEN contains(${value}, chr(${MARK})) THEN ${restored} ELSE ${value} END`;
}

/** The one strict CSV that all files of a split become: these fields, RFC 4180 quotes, a row a line, no padding. */
export interface Target {
  readonly delimiter: string;
  readonly names: readonly string[];
  /** Fields that are not needed may be left empty. */
  readonly needed: readonly boolean[];
  readonly nulls: Nulls;
  /** Begin each row with its file's number and its line. */
  readonly tagged: boolean;
}

interface SourceFile {
  readonly layout: Layout;
  readonly tag: number;
  /** For each field of the target, what stands in for it if the file has none. */
  readonly fills: readonly (Buffer | undefined)[];
}

/** What the query must know of all that was written. */
interface Output {
  longestChunk: number;
  /** Some value needs `restoreMarked`. */
  hasMarks: boolean;
}

/** Rewrites one file's rows into the target form. Chunks and rows that are in that form already pass untouched. */
export class Normalizer implements RowWriter {
  readonly #output: Output;
  readonly #sink = new ByteSink();
  readonly #target: Target;
  readonly #tag: number;
  readonly #delimiter: number;
  /** For each field of the target, the file's field, or -1. */
  readonly #sources: readonly number[];
  readonly #fills: SourceFile['fills'];
  readonly #fillBytes: number;
  readonly #sameQuoting: boolean;
  readonly #sameFields: boolean;
  /** A plain chunk passes if it has none of these bytes, or not in these contexts. Undefined if none passes. */
  readonly #suspects: readonly (readonly [byte: number, contexts?: readonly string[]])[] | undefined;
  /** The chunk, whether it holds the mark, and the run of its rows that passes untouched and is not copied yet. */
  #bytes = EMPTY;
  #marked = false;
  #runStart = 0;
  #runEnd = 0;
  #unescaped = EMPTY;

  constructor({ layout, tag, fills }: SourceFile, target: Target, options: Options, output: Output) {
    const { dialect, names } = layout;
    const { delimiter } = target;
    const sources = fieldsOf(layout, target.names);
    this.#target = target;
    this.#tag = tag;
    this.#output = output;
    this.#delimiter = delimiter.charCodeAt(0);
    this.#sources = sources.map((source, index) => (target.needed[index] ? source : -1));
    this.#fills = fills.map((fill, index) => (sources[index] === -1 ? fill : undefined));
    this.#fillBytes = this.#fills.reduce((sum, fill) => sum + (fill?.length ?? 0), 0);
    this.#sameQuoting =
      dialect.delimiter === delimiter &&
      dialect.quote === '"' &&
      dialect.escape === '"' &&
      dialect.trim &&
      !dialect.strayQuotes;
    this.#sameFields =
      !target.tagged && names.length === sources.length && sources.every((source, index) => source === index);

    // DuckDB checks the number of fields in what passes, so nothing may be done about a wrong one but to fail.
    const strict = !options.padRows && options.badRows !== 'skip' && !options.blankRows && !layout.minFields;
    if (!this.#sameFields || !strict || (dialect.delimiter !== delimiter && dialect.delimiter !== '')) return;
    const pads = dialect.trim ? [' ', '\t'].filter((pad) => pad !== delimiter) : [];
    this.#suspects = [
      [QUOTE],
      [MARK],
      ...(dialect.delimiter === '' ? [[this.#delimiter] as const] : []),
      ...(names.length === 1 && layout.standard ? [[LF, ['\n\n']] as const] : []),
      ...pads.map((pad) => [pad.charCodeAt(0), [pad + delimiter, `${pad}\n`, delimiter + pad, `\n${pad}`]] as const),
      [this.#delimiter, [`\n${delimiter}`]],
    ];
  }

  /** Native searches only. */
  plain(bytes: Buffer): boolean {
    const passes = this.#suspects?.every(([byte, contexts]) => {
      if (!bytes.includes(byte)) return true;
      return contexts !== undefined && bytes[0] !== byte && !contexts.some((context) => bytes.includes(context));
    });
    if (passes) [this.#bytes, this.#runEnd] = [bytes, bytes.length];
    return passes === true;
  }

  row(scanner: RowScanner, start: number, line: number): void {
    if (this.#bytes === EMPTY) [this.#bytes, this.#marked] = [scanner.bytes, scanner.bytes.includes(MARK)];
    const asIs = this.#sameQuoting && !this.#marked && scanner.lines === 1;
    const passes = asIs && this.#sameFields && scanner.canonical && scanner.count === this.#sources.length;
    if (!passes || start !== this.#runEnd) {
      this.#sink.append(this.#bytes, this.#runStart, this.#runEnd);
      this.#runStart = passes ? start : scanner.position;
    }
    this.#runEnd = scanner.position;
    if (!passes) this.#write(scanner, scanner.position - start, line, asIs);
  }

  flush(): readonly Buffer[] {
    const run = this.#bytes.subarray(this.#runStart, this.#runEnd);
    [this.#bytes, this.#runStart, this.#runEnd] = [EMPTY, 0, 0];
    if (this.#sink.length > 0) this.#sink.append(run, 0, run.length);
    const rows = this.#sink.length > 0 ? this.#sink.take() : run;
    this.#output.longestChunk = Math.max(this.#output.longestChunk, rows.length);
    return [rows];
  }

  #write(scanner: RowScanner, rowBytes: number, line: number, asIs: boolean): void {
    const { bytes, starts, ends, kinds, count } = scanner;
    const sink = this.#sink;
    const sources = this.#sources;
    const delimiter = this.#delimiter;
    if (this.#target.tagged) {
      sink.tag(this.#tag, delimiter);
      sink.tag(line, delimiter);
    }
    const out = sink.reserve(2 * (rowBytes + this.#fillBytes) + 3 * sources.length);
    let length = sink.length;
    for (let index = 0; index < sources.length; index++) {
      const source = sources[index] as number;
      if (source >= 0 && source < count) {
        const start = starts[source] as number;
        const end = ends[source] as number;
        const kind = kinds[source] as number;
        if (asIs) for (let at = start - (kind & QUOTED); at < end + (kind & QUOTED); ) out[length++] = bytes[at++] ?? 0;
        else if (kind & ESCAPED) {
          if (this.#unescaped.length < end - start) this.#unescaped = Buffer.allocUnsafe(2 * (end - start));
          length = this.#quote(this.#unescaped, 0, scanner.unescape(source, this.#unescaped, 0), true, length);
        } else length = this.#quote(bytes, start, end, false, length);
      } else if (this.#fills[index]) {
        const fill = this.#fills[index] as Buffer;
        length = this.#quote(fill, 0, fill.length, false, length);
      } else if (!this.#target.nulls.empty) {
        out[length++] = BACKSLASH;
        out[length++] = CAPITAL_N;
      }
      out[length++] = delimiter;
    }
    out[length - 1] = LF;
    sink.length = length;
  }

  #quote(bytes: Buffer, start: number, end: number, wasEscaped: boolean, offset: number): number {
    const out = this.#sink.bytes;
    const looksNull = wasEscaped && end - start === 2 && bytes[start + 1] === CAPITAL_N;
    let length = offset;
    out[length++] = QUOTE;
    for (let at = start; at < end; at++) {
      const byte = bytes[at] as number;
      const marked = byte === LF || byte === CR || byte === MARK || (looksNull && byte === BACKSLASH);
      if (marked) this.#output.hasMarks = true;
      if (marked || byte === QUOTE) out[length++] = marked ? MARK : QUOTE;
      out[length++] = marked ? byte ^ FLIPPED_BIT : byte;
    }
    out[length++] = QUOTE;
    return length;
  }
}
