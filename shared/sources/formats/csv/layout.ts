import { PintailError } from '../../../errors.ts';
import type { Dialect, Layout, Reader } from '../../../protocol/reader.ts';
import { afterLines, LF, nextLine } from '../../bytes/chunks.ts';
import type { Content } from '../../bytes/content.ts';
import { MAX_COLUMNS, MAX_ROW_BYTES } from '../../limits.ts';
import { optionHint } from '../../option-hint.ts';
import { headerKey, positionName, uniqueNames } from '../../schema/names.ts';
import { looksLikeJson } from '../json/framing.ts';
import { sniffDialect, type Trial, tryDialect } from './dialect.ts';
import { type Cells, findTable, isTyped, judgeHeader, sharedNames } from './header.ts';
import { completeLines } from './scanner.ts';

const WHOLE_LINES: Dialect = { delimiter: '', quote: '', escape: '', comment: '', trim: false };

/**
 * How a file is laid out, or undefined if it has no rows. This depends only on the start of the file and on what the
 * coordinator fixed, so every piece of the file, in every task, comes to the same view.
 */
export function layoutOf(reader: Reader, content: Content): Layout | undefined {
  const { options, layout: usual } = reader;
  if (reader.format === 'text') {
    const skipLines = (options.skip ?? 0) + Number(options.header === true);
    const dialect = { ...WHOLE_LINES, comment: options.comment ?? '' };
    return { dialect, header: false, preamble: skipLines, skipLines, names: [options.columns?.[0]?.name ?? 'line'] };
  }
  const head = content.headIsAll ? Buffer.concat([content.head, Buffer.of(LF)]) : completeLines(content.head);
  if (usual && isAsUsual(head, usual, options.skip)) return usual;

  if (!options.format && looksLikeJson(content.head)) {
    throw new PintailError(
      `${content.name} is JSON, but input "${reader.input}" is read as CSV. An input has one format: pick its files with a glob.`,
    );
  }
  const notes = leadingNotes(head, options.skip);
  const below = head.subarray(afterLines(head, notes.length));
  const delimiter = options.delimiter ?? notes.map((note) => /^"?sep=(.)"?$/i.exec(note)?.[1]).find(Boolean);
  let trial = sniffDialect(below, { ...options, delimiter }, usual?.dialect);
  let skipped = notes.length;
  if (options.skip === undefined && !options.comment) {
    while (skipped > 0 && belongsToTable(notes[skipped - 1] ?? '', trial)) skipped--;
    if (skipped < notes.length) trial = tryDialect(head.subarray(afterLines(head, skipped)), trial.dialect);
  }
  if (trial.rows.some((row) => row.length > 0)) return arrange(reader, content.name, trial, skipped);
  if (content.headIsAll && !below.includes('"')) return undefined;
  throw new PintailError(
    content.headIsAll
      ? `${content.name}, line ${skipped + trial.rows.length + 1}: a quote is never closed. If quotes are plain text here, use ${optionHint(reader, 'quote', 'none')}.`
      : `${content.name}: no row ends near the start of the file. A row may take at most ${MAX_ROW_BYTES >> 20} MB.`,
  );
}

/** Thousands of small files mostly begin alike, and need not each be sniffed. */
function isAsUsual(head: Buffer, usual: Layout, skip: number | undefined): boolean {
  if (usual.preamble !== (skip ?? 0) || usual.dialect.escape !== '"' || head.includes('\\"')) return false;
  const { rows, lines } = tryDialect(head.subarray(afterLines(head, usual.preamble)), usual.dialect, 1);
  const [first = []] = rows;
  if (first.length !== usual.names.length) return false;
  if (!usual.header) return first.some(isTyped) && !first[0]?.startsWith('#');
  return (
    usual.preamble + (lines[1] ?? 0) === usual.skipLines && first.every((name, index) => name === usual.names[index])
  );
}

/** The blank lines, `#` lines and the like at the top. They are not parsed, since their quotes need not pair up. */
function leadingNotes(head: Buffer, skip: number | undefined): string[] {
  const notes: string[] = [];
  for (let at = 0, end = nextLine(head, 0); end > 0; at = end, end = nextLine(head, at)) {
    const line = head.toString('utf8', at, Math.min(end, at + 65_536)).replace(/\r?\n?$/, '');
    if (skip === undefined ? !/^(#|```|"?sep=."?$|\s*$)/i.test(line) : notes.length >= skip) break;
    notes.push(line);
  }
  return notes;
}

/** `#id,name` may be the header, and `#fff,white` a row. */
function belongsToTable(line: string, { dialect, rows, width }: Trial): boolean {
  if (!line.startsWith('#')) return false;
  const [first, ...body] = rows.filter((row) => row.length > 0);
  if (!first) return !/^#+(\s|$)/.test(line);
  const [cells = []] = tryDialect(Buffer.from(`${line}\n`), dialect, 1).rows;
  if (width === 1 || cells.length !== width) return false;
  const verdict = judgeHeader(first, body);
  return verdict === 'no' || (verdict === 'likely' && !/^#+\s/.test(line));
}

function arrange(reader: Reader, file: string, { dialect, rows, lines, width }: Trial, skipped: number): Layout {
  const { options, layout: usual } = reader;
  const declared = options.columns?.map(({ name }) => name);
  const known = new Set([...(declared ?? []), ...(usual?.header ? usual.names : [])].map(headerKey));
  const namesColumns = (row: Cells): boolean =>
    row.length >= Math.min(width, 2) &&
    sharedNames(row, known) * 2 > Math.min(row.length, declared?.length ?? known.size);

  const top = rows.findIndex((row) => row.length > 0);
  const named = options.header === false ? -1 : rows.findIndex(namesColumns);
  const guessed = options.skip === undefined ? Math.max(top, findTable(rows, width, options.header !== false)) : top;
  // Further down, a row of names is a header repeated among data.
  const start =
    options.skip === undefined &&
    named >= 0 &&
    (named <= guessed || rows.slice(0, named).every((row) => row.length < width))
      ? named
      : guessed;
  const [first = [], ...body] = rows.slice(start).filter((row) => row.length > 0);
  if (first.length > MAX_COLUMNS)
    throw new PintailError(`${file} has ${first.length} columns. The limit is ${MAX_COLUMNS}.`);

  const positional = declared && !usual?.header ? declared : (usual?.names ?? declared);
  const header = options.header ?? (namesColumns(first) || guessHeader(first, body, known, positional, usual));
  const preamble = skipped + (lines[start] ?? 0);
  const skipLines = header ? skipped + (lines[start + 1] ?? 0) : preamble;
  const count = header ? namedWidth(first, body) : options.padRows ? Math.max(first.length, width) : width;
  const numbered = Array.from({ length: count }, (_, index) => positionName(index, count));
  const mismatch = (): PintailError =>
    new PintailError(
      `${file} begins with ${JSON.stringify(first.join(dialect.delimiter).slice(0, 100))}, which does not fit the columns ${declared?.join(', ')}. ` +
        `Check the options columns, header and delimiter of input "${reader.input}".`,
    );

  let names: readonly string[];
  if (!header) {
    if (declared && count === 1 && declared.length > 1 && !options.padRows) throw mismatch();
    names = numbered.map((name, index) => positional?.[index] ?? name);
  } else if (declared && sharedNames(first, new Set(declared.map(headerKey))) === 0) {
    // As many new names as the header has can only be meant to replace them.
    if (declared.length !== count) throw mismatch();
    names = declared;
  } else names = numbered.map((name, index) => first[index]?.trim() || name);
  return { dialect, header, preamble, skipLines, names: uniqueNames(names, headerKey) };
}

function guessHeader(
  first: Cells,
  body: readonly Cells[],
  known: ReadonlySet<string>,
  positional: Cells | undefined,
  usual: Layout | undefined,
): boolean {
  const verdict = judgeHeader(first, body);
  if (positional?.length !== first.length) return verdict !== 'no';
  if (verdict === 'sure') return !first.some(isTyped) || usual?.header === true;
  return verdict === 'likely' && (usual?.header ?? sharedNames(first, known) > 0);
}

/** A delimiter at the end of every line does not make a column. */
function namedWidth(header: Cells, body: readonly Cells[]): number {
  let count = header.length;
  while (count > 1 && [header, ...body].every((row) => !row[count - 1])) count--;
  return count;
}
