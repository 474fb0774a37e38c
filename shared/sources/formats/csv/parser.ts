import type { Layout, Options } from '../../../protocol/reader.ts';
import { CR, EMPTY, LF } from '../../bytes/chunks.ts';
import { LogScanner } from './log-scanner.ts';
import { PatternScanner } from './pattern.ts';
import { RepeatedHeader } from './repeated-header.ts';
import { RowScanner } from './scanner.ts';

const BYTE_ORDER_MARK = Buffer.from('\ufeff');

/** Takes the good rows of one file, a chunk at a time. */
export interface RowWriter {
  /** Offers a whole chunk in which only delimiters and LFs have a meaning. False if it must be scanned row by row. */
  plain(bytes: Buffer): boolean;
  /** Takes the scanner's last row, which began at `start`. It may have too few fields, or too many. */
  row(scanner: RowScanner, start: number, line: number): void;
  /** Ends the chunk, and lends what is ready of the output. */
  flush(): readonly Buffer[];
}

/**
 * `quote`: text follows a closing quote. `span`: a pair of quotes encloses what may be several rows.
 * `header`: the row repeats a header that may itself be a row. `columns`: another header, with other columns.
 */
export type FaultKind = 'quote' | 'span' | 'width' | 'header' | 'columns';
export type Fault = (line: number, kind: FaultKind, row: string, fields: number) => void;

/** Sorts one file's rows into those to write, those to leave out (blank rows, comments, repeated headers) and bad ones. */
export class RowParser {
  /** The line that comes next, counted from 1. It is right only if the writer takes no plain chunks. */
  line = 1;
  readonly #layout: Layout;
  readonly #scanner: RowScanner;
  readonly #header: RepeatedHeader | undefined;
  readonly #writer: RowWriter;
  readonly #fault: Fault;
  readonly #keepsBlanks: boolean;
  readonly #skipsHeaders: boolean;
  readonly #minFields: number;
  readonly #maxFields: number;
  /** A chunk with none of these bytes may be plain. Undefined if no chunk is. */
  readonly #special: readonly number[] | undefined;

  constructor(layout: Layout, options: Options, writer: RowWriter, fault: Fault) {
    const { dialect, names, headerRow, minFields, standard } = layout;
    this.#layout = layout;
    this.#scanner = new (dialect.pattern ? PatternScanner : dialect.log ? LogScanner : RowScanner)(dialect);
    this.#header = headerRow && options.repeatedHeaders !== 'keep' ? new RepeatedHeader(headerRow) : undefined;
    this.#writer = writer;
    this.#fault = fault;
    // With one column, an empty line is the only way to write NULL.
    const blanksAreRows = standard ? standard === 'hive' : names.length === 1;
    this.#keepsBlanks = options.blankRows ? options.blankRows === 'keep' : blanksAreRows;
    this.#skipsHeaders = layout.sureHeader === true || options.repeatedHeaders === 'skip';
    this.#minFields = options.padRows ? 1 : (minFields ?? names.length);
    this.#maxFields = minFields === undefined ? names.length : Number.POSITIVE_INFINITY;
    const special = [dialect.quote, dialect.comment, dialect.escapesAnywhere ? dialect.escape : ''].filter(Boolean);
    if (!dialect.log && Buffer.byteLength(dialect.delimiter) <= 1)
      this.#special = [CR, ...special.map((character) => character.charCodeAt(0))];
  }

  /**
   * Takes whole lines. Gives the writer's output, and how many bytes were used: fewer than all if a row is still open.
   * `last` says that no more bytes will come to close it.
   */
  parse(bytes: Buffer, last: boolean): [output: readonly Buffer[], used: number] {
    if (this.#isPlain(bytes) && this.#writer.plain(bytes)) return [this.#writer.flush(), bytes.length];
    const scanner = this.#scanner.load(bytes);
    const strayQuotes = this.#layout.dialect.strayQuotes === true;
    for (let start = 0; start < bytes.length; start = scanner.position, this.line += scanner.lines) {
      const found = scanner.next();
      const suspect = strayQuotes && (found ? scanner.lines > 1 || !this.#fits() : last);
      const verdict = suspect ? this.#rescan(start, found) : found ? 'row' : 'open';
      if (verdict === 'open') break;
      const fault = verdict === 'span' ? verdict : this.#sort(start);
      if (fault) this.#fault(this.line, fault, this.#text(start), scanner.count);
    }
    const used = scanner.position;
    const output = this.#writer.flush();
    scanner.load(EMPTY);
    return [output, used];
  }

  #isPlain(bytes: Buffer): boolean {
    if (!this.#special || this.#special.some((byte) => bytes.includes(byte))) return false;
    return !bytes.includes(BYTE_ORDER_MARK) && !this.#header?.mayBeIn(bytes, this.#layout.dialect);
  }

  #fits(): boolean {
    const scanner = this.#scanner;
    return !scanner.misquoted && scanner.count >= this.#minFields && scanner.filled() <= this.#maxFields;
  }

  /** Writes the scanner's row, leaves it out, or tells what is wrong with it. */
  #sort(start: number): FaultKind | undefined {
    const scanner = this.#scanner;
    const { names, standard } = this.#layout;
    if (scanner.count === 0 && standard === 'w3c') {
      const fields = /^#Fields:(.*)/.exec(this.#text(start))?.[1]?.trim().split(/\s+/);
      return fields && fields.join() !== this.#layout.headerRow?.join() ? 'columns' : undefined;
    }
    if (scanner.filled() === 0) {
      if (this.#keepsBlanks && scanner.count >= (this.#layout.minFields ?? names.length))
        this.#writer.row(scanner, start, this.line);
      return undefined;
    }
    if (!this.#fits()) return scanner.misquoted ? 'quote' : 'width';
    const repeat = this.#header?.compare(scanner);
    if (repeat === 'reordered') return 'columns';
    if (repeat === 'same') return this.#skipsHeaders ? undefined : 'header';
    this.#writer.row(scanner, start, this.line);
    return undefined;
  }

  /**
   * In a file that has shown no quoting, `"big` is more likely a value than the start of one. If the row makes no
   * sense with quotes and its line does without them, the scanner is left on the line.
   */
  #rescan(start: number, found: boolean): 'row' | 'open' | 'span' {
    const scanner = this.#scanner;
    const { bytes, position: end } = scanner;
    const fitsQuoted = found && this.#fits();
    const lineFits = (): boolean => scanner.next(-1) && scanner.count === this.#layout.names.length;
    scanner.load(bytes, start);
    let linesFit = lineFits();
    if (linesFit && !fitsQuoted) return 'row';
    // An escaped line break joins two lines with or without quotes.
    if (scanner.position === end) linesFit = false;
    while (linesFit && scanner.position < end) linesFit = lineFits();
    if (!scanner.load(bytes, start).next()) return 'open';
    return linesFit ? 'span' : 'row';
  }

  #text(start: number): string {
    const { bytes, position } = this.#scanner;
    let end = position;
    if (bytes[end - 1] === LF) end--;
    if (bytes[end - 1] === CR) end--;
    return bytes.toString('utf8', start, end);
  }
}
