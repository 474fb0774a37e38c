import type { Dialect, Options } from '../../../protocol/reader.ts';
import type { Cells } from './header.ts';
import { QUOTED, RowScanner } from './scanner.ts';

const DELIMITERS = [',', ';', '\t', '|'];
const SNIFFED_ROWS = 200;
export const CTRL_A = '\x01';
/** These are rare in values, so files that use them often have no quoting at all. */
const RARE_DELIMITERS = ['\t', '|', CTRL_A];

export const WHOLE_LINES: Dialect = { delimiter: '', quote: '', escape: '', comment: '', trim: false };

/** The first rows of a file as one dialect reads them. */
export interface Trial {
  readonly dialect: Dialect;
  /** A blank row is an empty list. */
  readonly rows: readonly Cells[];
  /** How many lines come before each row, and before the row after the last. */
  readonly lines: readonly number[];
  /** The commonest number of fields above one, or one. */
  readonly width: number;
  readonly fitting: number;
  readonly misquoted: number;
  /** How many rows of one line have a value in quotes, as they should be. */
  readonly quoted: number;
  /** False if the bytes end inside a row. */
  readonly complete: boolean;
}

export function tryDialect(bytes: Buffer, dialect: Dialect, limit = SNIFFED_ROWS): Trial {
  const scanner = new RowScanner(dialect).load(bytes);
  const rows: Cells[] = [];
  const lines = [0];
  const widths = new Map<number, number>();
  let misquoted = 0;
  let quoted = 0;
  while (rows.length < limit && scanner.next()) {
    const blank = scanner.filled() === 0;
    rows.push(blank ? [] : scanner.texts());
    lines.push((lines.at(-1) ?? 0) + scanner.lines);
    const hasQuotes = scanner.kinds.some((kind, field) => field < scanner.count && kind & QUOTED);
    if (hasQuotes && scanner.lines === 1 && !scanner.misquoted) quoted++;
    if (scanner.misquoted) misquoted++;
    else if (!blank && scanner.count > 1) widths.set(scanner.count, (widths.get(scanner.count) ?? 0) + 1);
  }
  // In a tie the later rows win, since titles come first.
  const lastAt = (count: number): number => rows.findLastIndex((row) => row.length === count);
  const [width, fitting] = [...widths].sort((a, b) => b[1] - a[1] || lastAt(b[0]) - lastAt(a[0]))[0] ?? [1, 0];
  const complete = rows.length === limit || scanner.position === bytes.length;
  return { dialect, rows, lines, width, fitting, misquoted, quoted, complete };
}

/** `usual` is the dialect of the input's first file, which wins a tie. */
export function sniffDialect(bytes: Buffer, options: Options, usual: Dialect | undefined): Trial {
  const attempt = (delimiter: string): Trial => sniffQuoting(bytes, delimiter, options, usual);
  if (options.delimiter !== undefined) return attempt(options.delimiter);

  if (bytes.includes(CTRL_A) && hasCtrlA(bytes.toString('latin1').split('\n'))) return attempt(CTRL_A);
  const candidates = new Set([usual?.delimiter || ',', ...DELIMITERS]);
  const trials = [...candidates].filter((delimiter) => bytes.includes(delimiter)).map(attempt);
  const [best] = trials.filter(isTable).sort((a, b) => b.fitting - a.fitting || weight(b) - weight(a));
  if (best && !isDecimalColumn(best)) return best;
  const single = attempt(usual?.delimiter || ',');
  return single.rows.some((row) => row.length > 1) ? attempt('') : single;
}

function sniffQuoting(bytes: Buffer, delimiter: string, options: Options, usual: Dialect | undefined): Trial {
  const { comment = '', trim = delimiter !== CTRL_A, quote = '"', escape: stated } = options;
  const attempt = (quoting: Quoting): Trial => tryDialect(bytes, { delimiter, comment, trim, ...quoting });
  const freeBackslash: Quoting = { quote, escape: '\\', escapesAnywhere: true };
  let quotings: Quoting[] = [{ quote, escape: quote }];
  if (stated) quotings = [stated === quote ? { quote, escape: quote } : { ...freeBackslash, escape: stated }];
  else if (usual?.escapesAnywhere) quotings = [freeBackslash];
  else if (usual?.escape === '\\') quotings.unshift({ quote, escape: '\\' });
  else if (quote && bytes.includes(`\\${quote}`)) quotings.push({ quote, escape: '\\' });
  let best = quotings.map(attempt).reduce((a, b) => (b.fitting - b.misquoted > a.fitting - a.misquoted ? b : a));

  // Only the first file may show this, or `\\` would mean one thing in some files and another in the rest.
  if (!stated && !usual && !isRegular(best) && [delimiter, '\n', '\r'].some((next) => bytes.includes(`\\${next}`))) {
    const escaped = attempt(freeBackslash);
    if (isRegular(escaped)) best = escaped;
  }
  if (options.quote !== undefined || !RARE_DELIMITERS.includes(delimiter)) return best;

  const isUnquoted = best.quoted === 0;
  if (bytes.includes(quote) && (isUnquoted || delimiter === '\t')) {
    const { escapesAnywhere, escape: mark } = best.dialect;
    const bare = attempt({ quote: '', escape: escapesAnywhere ? mark : '', escapesAnywhere });
    // One line of an open quote may be all that the head shows of a long value.
    const unclosed =
      isUnquoted && !best.complete && (best.rows.length === 0 || bare.rows.length > best.rows.length + 1);
    if ((best.misquoted > 0 || unclosed) && isRegular(bare)) return bare;
  }
  return isUnquoted ? { ...best, dialect: { ...best.dialect, strayQuotes: true } } : best;
}

/** Text has no Ctrl-A by chance, so one in the first line and most others is the delimiter, whatever else they hold. */
export function hasCtrlA(lines: readonly string[]): boolean {
  const filled = lines.filter((line) => line !== '');
  const marked = filled.filter((line) => line.includes(CTRL_A));
  return marked[0] === filled[0] && marked.length * 2 > filled.length;
}

type Quoting = Pick<Dialect, 'quote' | 'escape' | 'escapesAnywhere'>;

/** Every row that is not blank has the same number of fields, more than one. */
export function isRegular({ rows, fitting }: Trial): boolean {
  return fitting > 0 && fitting === rows.filter((row) => row.length > 0).length;
}

/** A few commas in a column of names do not make a table. */
function isTable({ rows, width, fitting }: Trial): boolean {
  const filled = rows.filter((row) => row.length > 0);
  const start = filled.findIndex((row) => row.length > 1);
  if (width === 1) return false;
  if (start === 0) return true;
  const prose = filled.slice(start).some((row) => row.length === 1) || fitting < 2;
  return prose ? fitting >= 3 && fitting >= 0.75 * (filled.length - start) : true;
}

/** More fields are better, unless they come from cutting `1,5;2,5` at its decimal commas. */
function weight({ dialect, rows, width }: Trial): number {
  const splitsNumber = (row: Cells): boolean =>
    row.slice(1).every((cell, index) => /^\d/.test(cell) && /\d$/.test(row[index] ?? ''));
  return dialect.delimiter === ',' && rows.every(splitsNumber) ? 1 : width;
}

/** One name above values like `1,5`. */
function isDecimalColumn({ dialect, rows: [first, second, ...rest] }: Trial): boolean {
  if (dialect.delimiter !== ',' || first?.length !== 1 || !second?.length) return false;
  return [second, ...rest].every((row) => /^(-?[\d.]+(,\d+)?)?$/.test(row.join(',')));
}
