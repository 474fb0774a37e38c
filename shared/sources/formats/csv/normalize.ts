import type { Layout, Options } from '../../../protocol/reader.ts';
import { ByteSink, CR, LF } from '../../bytes/chunks.ts';
import { headerKey } from '../../schema/names.ts';
import { RowScanner } from './scanner.ts';

const QUOTE = 0x22;

/**
 * DuckDB looks for a row's start in each block that it reads, and a line break in a value can mislead it. So a line
 * break, and this mark itself, travel as the mark and a letter.
 */
const MARK = 0x02;
const LETTER_OFFSET = 0x40;

/** SQL that puts a value's line breaks back. */
export function restoreBreaks(value: string): string {
  const restored = [LF, CR, MARK].reduce(
    (text, byte) => `replace(${text}, chr(${MARK}) || chr(${byte + LETTER_OFFSET}), chr(${byte}))`,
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
  /** Begin each row with its file's number and its line. */
  readonly tagged: boolean;
}

export type Fault = (line: number, kind: 'quote' | 'width', row: string, fields: number) => void;

/** Rewrites one file's bytes into the target form. Chunks that are in that form already pass untouched. */
export class Normalizer {
  /** The line that comes next, counted from 1. It is kept only for a tagged target. */
  line = 1;
  /** Some value needs `restoreBreaks`. */
  wroteBreaks = false;
  readonly #scanner: RowScanner;
  readonly #sink = new ByteSink();
  readonly #file: number;
  readonly #fault: Fault;
  readonly #tagged: boolean;
  readonly #width: number;
  readonly #delimiter: number;
  /** For each field of the target, the file's field, or -1. */
  readonly #sources: readonly number[];
  readonly #sameQuoting: boolean;
  readonly #sameFields: boolean;
  readonly #keepsBlanks: boolean;
  readonly #padsRows: boolean;
  /** A chunk with none of these bytes, in none of these contexts, is in the target form. Undefined if none can be. */
  readonly #suspects: readonly (readonly [byte: number, contexts?: readonly string[]])[] | undefined;

  constructor({ dialect, names }: Layout, target: Target, options: Options, file: number, fault: Fault) {
    const places = new Map(names.map((name, index) => [headerKey(name), index]));
    const sources = target.names.map((name) => places.get(headerKey(name)) ?? -1);
    const { delimiter } = target;
    this.#scanner = new RowScanner(dialect);
    this.#file = file;
    this.#fault = fault;
    this.#tagged = target.tagged;
    this.#width = names.length;
    this.#delimiter = delimiter.charCodeAt(0);
    this.#sources = sources.map((source, index) => (target.needed[index] ? source : -1));
    this.#sameQuoting =
      dialect.delimiter === delimiter && dialect.quote === '"' && dialect.escape === '"' && dialect.trim;
    this.#sameFields =
      !target.tagged && names.length === sources.length && sources.every((source, index) => source === index);
    // With one column, an empty line is the only way to write NULL.
    this.#keepsBlanks = options.blankRows ? options.blankRows === 'keep' : names.length === 1;
    this.#padsRows = options.padRows === true;

    const usual = !options.padRows && options.badRows !== 'skip' && !options.blankRows;
    if (!this.#sameFields || !usual || (dialect.delimiter !== delimiter && dialect.delimiter !== '')) return;
    const pads = dialect.trim ? [' ', '\t'].filter((pad) => pad !== delimiter) : [];
    const outright = ['"', '\r', dialect.quote, dialect.comment, dialect.delimiter === '' ? delimiter : ''];
    this.#suspects = [
      ...outright.filter(Boolean).map((character) => [character.charCodeAt(0)] as const),
      ...pads.map((pad) => [pad.charCodeAt(0), [pad + delimiter, `${pad}\n`, delimiter + pad, `\n${pad}`]] as const),
      [this.#delimiter, [`\n${delimiter}`]],
    ];
  }

  /** Takes whole lines. Gives the rewritten rows, and how many bytes they used: fewer than all if a quote is open. */
  rewrite(bytes: Buffer): [rows: Buffer, used: number] {
    const marked = bytes.includes(MARK);
    if (!marked && this.#passes(bytes)) return [bytes, bytes.length];
    const scanner = this.#scanner.load(bytes);
    const sink = this.#sink;
    const width = this.#width;
    let kept = 0;
    for (let start = 0; scanner.next(); start = scanner.position, this.line += scanner.lines) {
      const filled = scanner.filled();
      const asIs = this.#sameQuoting && !marked && scanner.lines === 1;
      if (asIs && this.#sameFields && scanner.canonical && scanner.count === width && filled > 0 && !scanner.misquoted)
        continue;
      if (sink.length === 0) sink.reserve(bytes.length);
      sink.append(bytes, kept, start);
      kept = scanner.position;
      if (filled === 0) {
        if (this.#keepsBlanks && scanner.count >= width) this.#write(asIs);
      } else if (scanner.misquoted || filled > width || (scanner.count < width && !this.#padsRows)) {
        const row = bytes.toString('utf8', start, scanner.position).replace(/\r?\n?$/, '');
        this.#fault(this.line, scanner.misquoted ? 'quote' : 'width', row, scanner.count);
      } else this.#write(asIs);
    }
    if (kept === 0) return [bytes.subarray(0, scanner.position), scanner.position];
    sink.append(bytes, kept, scanner.position);
    return [sink.take(), scanner.position];
  }

  /** Native searches only. DuckDB checks the number of fields in what passes. */
  #passes(bytes: Buffer): boolean {
    return (
      this.#suspects?.every(([byte, contexts]) => {
        if (!bytes.includes(byte)) return true;
        return contexts !== undefined && bytes[0] !== byte && !contexts.some((context) => bytes.includes(context));
      }) ?? false
    );
  }

  #write(asIs: boolean): void {
    const { bytes, starts, ends, count, quote, escape: escapeByte } = this.#scanner;
    const sink = this.#sink;
    const sources = this.#sources;
    const delimiter = this.#delimiter;
    if (this.#tagged) {
      sink.tag(this.#file, delimiter);
      sink.tag(this.line, delimiter);
    }
    const out = sink.reserve(2 * ((ends[count - 1] as number) - (starts[0] as number)) + 3 * sources.length);
    let length = sink.length;
    for (let index = 0; index < sources.length; index++) {
      const source = sources[index] as number;
      let at = source >= 0 && source < count ? (starts[source] as number) : 0;
      let end = source >= 0 && source < count ? (ends[source] as number) : 0;
      if (asIs) while (at < end) out[length++] = bytes[at++] as number;
      else if (at < end) {
        const quoted = bytes[at] === quote;
        if (quoted) [at, end] = [at + 1, end - 1];
        out[length++] = QUOTE;
        for (; at < end; at++) {
          if (quoted && bytes[at] === escapeByte && (bytes[at + 1] === quote || bytes[at + 1] === escapeByte)) at++;
          const byte = bytes[at] as number;
          const isBreak = byte === LF || byte === CR || byte === MARK;
          if (isBreak) this.wroteBreaks = true;
          if (isBreak || byte === QUOTE) out[length++] = isBreak ? MARK : QUOTE;
          out[length++] = isBreak ? byte + LETTER_OFFSET : byte;
        }
        out[length++] = QUOTE;
      }
      out[length++] = delimiter;
    }
    out[length - 1] = LF;
    sink.length = length;
  }
}
