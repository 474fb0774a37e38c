import { PintailError } from '../../../errors.ts';
import type { Layout, Reader } from '../../../protocol/reader.ts';
import { afterLines, nextLine } from '../../bytes/chunks.ts';
import { MAX_COLUMNS } from '../../limits.ts';
import { headerKey, positionName, uniqueNames } from '../../schema/names.ts';
import { CTRL_A, sniffDialect, type Trial, tryDialect } from './dialect.ts';
import { type Cells, findTable, isMissing, isTyped, judgeHeader, sharedNames, type Verdict } from './header.ts';
import type { Top } from './shared-header.ts';

/** As Hive (`000000_0`) and Athena (`20240101_120000_00001_abcde_...`) name their output. */
const HIVE_FILE_NAME = /[/\\](0\d{5}_\d(_copy_\d+)?(\.(gz|bz2|zst|snappy|deflate))?|\d{8}_\d{6}_\d{5}_\w{5}_[^/\\]+)$/;

/** Finds the dialect of a file's first rows, and how many lines of notes stand above them. */
export function sniffRows({ options, layout: usual }: Reader, head: Buffer): { trial: Trial; skipped: number } {
  const notes = leadingNotes(head, options.skip);
  const below = head.subarray(afterLines(head, notes.length));
  const delimiter = options.delimiter ?? notes.map((note) => /^"?sep=(.)"?$/i.exec(note)?.[1]).find(Boolean);
  let trial = sniffDialect(below, { ...options, delimiter }, usual?.dialect);
  let skipped = notes.length;
  if (options.skip === undefined && !options.comment) {
    while (skipped > 0 && belongsToTable(notes[skipped - 1] ?? '', trial)) skipped--;
    if (skipped < notes.length) trial = tryDialect(head.subarray(afterLines(head, skipped)), trial.dialect);
  }
  return { trial, skipped };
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

/** Finds the table among the rows, decides whether it has a header, and names its columns. */
export function arrange(
  reader: Reader,
  file: string,
  { dialect, rows, lines, width }: Trial,
  skipped: number,
): { layout: Layout; top: Top } {
  const { options, layout: usual } = reader;
  const declared = options.columns?.map(({ name }) => name);
  const known = new Set([...(declared ?? []), ...(usual?.header ? usual.names : [])].map(headerKey));
  const namesColumns = (row: Cells): boolean =>
    row.length >= Math.min(width, 2) &&
    sharedNames(row, known) * 2 > Math.min(row.length, declared?.length ?? known.size);

  const top = rows.findIndex((row) => row.length > 0);
  const named = options.header === false ? -1 : rows.findIndex(namesColumns);
  // Where the first file is nothing but rows, an odd line at the top of another is a bad row and no title.
  const mayHaveTitle = options.skip === undefined && (!usual || usual.header || usual.preamble > 0);
  const guessed = mayHaveTitle ? Math.max(top, findTable(rows, width, options.header !== false)) : top;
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

  const judged = judgeHeader(first, body);
  // Hive and Spark write no header unless they are told to.
  const verdict = judged === 'likely' && (dialect.delimiter === CTRL_A || HIVE_FILE_NAME.test(file)) ? 'no' : judged;
  const positional = declared && !usual?.header ? declared : (usual?.names ?? declared);
  const header = options.header ?? (namesColumns(first) || guessHeader(verdict, first, known, positional, usual));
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
  } else {
    names = numbered.map((name, index) => first[index]?.trim() || name);
    if (options.looseHeader && declared?.length === count) names = renameUnknown(names, declared);
  }

  const sureHeader = verdict === 'sure' || (usual?.sureHeader === true && namesColumns(first));
  // A list of words may well hold the word at its top.
  const repeats = header &&
    (sureHeader || count > 1 || options.repeatedHeaders) && { headerRow: first.slice(0, count), sureHeader };
  const layout = { dialect, header, preamble, skipLines, names: uniqueNames(names, headerKey), ...repeats };
  return { layout, top: { first, body } };
}

/** Gives a name that is not declared the declared name at its place, unless the header has that one elsewhere. */
function renameUnknown(names: Cells, declared: Cells): string[] {
  const [present, wanted] = [new Set(names.map(headerKey)), new Set(declared.map(headerKey))];
  return names.map((name, index) => {
    const atPlace = declared[index] ?? name;
    return wanted.has(headerKey(name)) || present.has(headerKey(atPlace)) ? name : atPlace;
  });
}

/** For a first row that does not simply have the names that are known. */
function guessHeader(
  verdict: Verdict,
  first: Cells,
  known: ReadonlySet<string>,
  positional: Cells | undefined,
  usual: Layout | undefined,
): boolean {
  const sameWidth = positional?.length === first.length;
  if (verdict === 'no') return false;
  if (verdict === 'sure') return !sameWidth || !first.some(isTyped) || usual?.header === true;
  if (!usual) return !sameWidth || sharedNames(first, known) > 0;
  if (!usual.header) return false;
  // Text above text, which has none of the first file's names, is a header only if it cannot be one of its rows.
  return !sameWidth || sharedNames(first, known) > 0 || (usual.sureHeader === true && !first.some(isMissing));
}

/** A delimiter at the end of every line does not make a column. */
function namedWidth(header: Cells, body: readonly Cells[]): number {
  let count = header.length;
  while (count > 1 && [header, ...body].every((row) => !row[count - 1])) count--;
  return count;
}
