import type { Dialect, Options } from '../../../protocol/reader.ts';
import type { Cells } from './header.ts';
import { RowScanner } from './scanner.ts';

const DELIMITERS = [',', ';', '\t', '|'];
const SNIFFED_ROWS = 200;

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
}

export function tryDialect(bytes: Buffer, dialect: Dialect, limit = SNIFFED_ROWS): Trial {
  const scanner = new RowScanner(dialect).load(bytes);
  const rows: Cells[] = [];
  const lines = [0];
  const widths = new Map<number, number>();
  let misquoted = 0;
  while (rows.length < limit && scanner.next()) {
    const blank = scanner.filled() === 0;
    rows.push(blank ? [] : scanner.texts());
    lines.push((lines.at(-1) ?? 0) + scanner.lines);
    if (scanner.misquoted) misquoted++;
    else if (!blank && scanner.count > 1) widths.set(scanner.count, (widths.get(scanner.count) ?? 0) + 1);
  }
  // In a tie the later rows win, since titles come first.
  const lastAt = (count: number): number => rows.findLastIndex((row) => row.length === count);
  const [width, fitting] = [...widths].sort((a, b) => b[1] - a[1] || lastAt(b[0]) - lastAt(a[0]))[0] ?? [1, 0];
  return { dialect, rows, lines, width, fitting, misquoted };
}

/** `usual` is the dialect of the input's first file, which wins a tie. */
export function sniffDialect(bytes: Buffer, options: Options, usual: Dialect | undefined): Trial {
  const attempt = (delimiter: string): Trial => sniffQuoting(bytes, delimiter, options, usual);
  if (options.delimiter !== undefined) return attempt(options.delimiter);

  const candidates = new Set([usual?.delimiter || ',', ...DELIMITERS]);
  const trials = [...candidates].filter((delimiter) => bytes.includes(delimiter)).map(attempt);
  const [best] = trials.filter(isTable).sort((a, b) => b.fitting - a.fitting || weight(b) - weight(a));
  if (best && !isDecimalColumn(best)) return best;
  const single = attempt(usual?.delimiter || ',');
  return single.rows.some((row) => row.length > 1) ? attempt('') : single;
}

function sniffQuoting(bytes: Buffer, delimiter: string, options: Options, usual: Dialect | undefined): Trial {
  const { comment = '', trim = true, quote = '"' } = options;
  const attempt = (quoting: Pick<Dialect, 'quote' | 'escape'>): Trial =>
    tryDialect(bytes, { delimiter, comment, trim, ...quoting });
  const escapes = usual?.escape === '\\' ? ['\\', quote] : bytes.includes(`\\${quote}`) ? [quote, '\\'] : [quote];
  const trials = (options.escape ? [options.escape] : escapes).map((mark) => attempt({ quote, escape: mark }));
  const best = trials.reduce((a, b) => (b.fitting - b.misquoted > a.fitting - a.misquoted ? b : a));
  if (best.misquoted === 0 || options.quote !== undefined || delimiter !== '\t') return best;
  // Tab-separated files often have no quoting at all, so a value may simply begin with a quotation.
  const bare = attempt({ quote: '', escape: '' });
  return bare.fitting === bare.rows.filter((row) => row.length > 0).length ? bare : best;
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
