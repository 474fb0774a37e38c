import { headerKey } from '../../schema/names.ts';

export type Cells = readonly string[];

/** `likely` is all that can be said of text above text. */
export type Verdict = 'sure' | 'likely' | 'no';

const TYPED =
  /^([-+\u2212]?[\d.,]*\d[\d.,:/\- \u00a0\u202fTZ+]*([eE][-+]?\d+)?( ?[AP]M)?|\d\d?[- ][a-z]{3,9}[- ]\d+|true|false)$/i;
const AMOUNT = /^[-( ]*\p{Sc}?[-( ]*\p{Nd}[\p{Nd}.,\uff0e\uff0c ]*[) ]*\p{Sc}?[-) ]*$/u;
const MISSING = /^(|\\N|NA|N\/A|null|NaN)$/i;

/** A time of day, a date or an IP address, anywhere in the text. */
const STAMP = /\d\d:\d\d:\d\d|\d{4}-\d\d-\d\d|\d\.\d{1,3}\.\d{1,3}\.\d/;
/** Nobody gives a column such a name: a URL, an e-mail address, an ARN, a UUID or a hash. */
const IDENTIFIER = /^(\w+:\/\/\S+|[\w.+-]+@[\w-]+\.[\w.]+|arn:aws\S+|[\da-f]{8}-[\da-f-]{27}|(?=.*\d)[\da-f]{16,})$/i;

export const isMissing = (cell: string): boolean => MISSING.test(cell);
export const isTyped = (cell: string): boolean => TYPED.test(cell) || AMOUNT.test(cell);

/** Whether `first` names the columns of `body` or is one more row of it. */
export function judgeHeader(first: Cells, rows: readonly Cells[]): Verdict {
  if (first.includes('\\N')) return 'no';
  // Joined files repeat the header whole. Only scattered repeats are a sign of data.
  const others = rows.filter((row) => first.some((cell, index) => row[index] !== cell));
  const body = first.some(isTyped) ? rows : others;
  let namesTyped = 0;
  let likeBody = 0;
  let repeated = 0;
  for (const [index, cell] of first.entries()) {
    if (isMissing(cell)) continue;
    const below = body.map((row) => row[index] ?? '').filter((value) => !isMissing(value));
    const isLikeBelow = (kind: RegExp): boolean =>
      kind.test(cell) && (below.length === 0 || below.some((value) => kind.test(value)));
    if (isTyped(cell)) likeBody += Number(below.length === 0 || below.some(isTyped));
    else if (below.length > 0 && below.every(isTyped)) namesTyped++;
    else if (isLikeBelow(STAMP) || isLikeBelow(IDENTIFIER)) likeBody++;
    else if (below.length >= 2 && below.every((value) => value === cell)) repeated += 2;
    else if (below.includes(cell)) repeated++;
  }
  if (namesTyped > 0 && namesTyped >= likeBody) return 'sure';
  if (countsUp(first, body)) return 'sure';
  return likeBody > 0 || repeated >= 2 || hasNumbersInLine(first, body) ? 'no' : 'likely';
}

/** In one column of lines such as `GET /a 200`, the first has a number where the next has one too. */
function hasNumbersInLine(first: Cells, [next]: readonly Cells[]): boolean {
  const [words, below] = [first[0]?.split(' ') ?? [], next?.[0]?.split(' ')];
  if (first.length > 1 || words.length < (below ? 2 : 3)) return false;
  return words.some((word, index) => isTyped(word) && (!below || isTyped(below[index] ?? '')));
}

/** Whether most lines, the first among them, begin with words and a time or an address, before any delimiter. */
export function looksLikeLog(lines: readonly string[]): boolean {
  const isRecord = (line: string): boolean => {
    // Java and Python put a comma before the milliseconds.
    const [start = ''] = line.replace(/(:\d\d),(\d{3}[ \]])/, '$1.$2').split(/[,;|\t]/, 1);
    return start.includes(' ') && STAMP.test(start) && !isTyped(start.replaceAll('"', '').trim());
  };
  const filledLines = lines.filter((line) => /^\S/.test(line));
  return isRecord(filledLines[0] ?? '') && filledLines.filter(isRecord).length * 2 > filledLines.length;
}

/** `country,2019,2020`: a name, then a run of periods that the rows below do not have. */
function countsUp(first: Cells, body: readonly Cells[]): boolean {
  const from = first.findIndex(isTyped);
  const run = (row: Cells): boolean => {
    const cells = row.slice(from).filter((cell) => cell !== '');
    const step = Number(cells[1]) - Number(cells[0]);
    const rising = cells.every((cell, index) => isTyped(cell) && (index === 0 || cell > (cells[index - 1] ?? '')));
    const dates = cells.every((cell) => /^\d+[-/]\d+/.test(cell)) && cells.length >= 3;
    const years = cells.every(
      (cell, index) => /^(19|20)\d\d$/.test(cell) && Number(cell) === Number(cells[0]) + index * step,
    );
    return cells.length >= 2 && (dates || (rising && years));
  };
  const sameKind = (row: Cells): boolean =>
    row.slice(from).every((cell, index) => cell.length === first[from + index]?.length);
  return from > 0 && body.length > 0 && run(first) && !body.some((row) => run(row) || sameKind(row));
}

export function sharedNames(row: Cells, known: ReadonlySet<string>): number {
  return new Set(row.map(headerKey).filter((name) => known.has(name))).size;
}

const filled = (row: Cells): number => row.filter((cell) => cell !== '').length;
const MAX_TITLE_ROWS = 50;

/** Where the table starts among rows that are mostly `width` wide. Blank rows are among them, as empty lists. */
export function findTable(rows: readonly Cells[], width: number, headed: boolean): number {
  const verdictAt = (index: number): Verdict => judgeHeader(rows[index] ?? [], rows.slice(index + 1).filter(filled));
  const isTitle = (row: Cells): boolean => filled(row.slice(1)) === 0;
  const first = rows[0] ?? [];
  if (width === 1) return 0;

  for (const [index, row] of rows.slice(0, headed ? MAX_TITLE_ROWS : 0).entries()) {
    if (row.length < width || filled(row.slice(width)) > 0 || filled(row) < Math.max(2, width - 1)) continue;
    const verdict = verdictAt(index);
    if (index === 0 && verdict === 'sure') return 0;
    if (index === 0 || verdict === 'no') continue;
    const above = rows.slice(0, index);
    const apart = filled(above.at(-1) ?? []) === 0;
    const narrower = above.every((other) => filled(other) < filled(row));
    const short = above.every((other) => other.length < width);
    // Details such as `Exported,2024-01-01` may be as wide as the table, but they do not look like its start.
    const details = above.some((other) => other.some(isTyped)) && judgeHeader(first, above.slice(1)) !== 'sure';
    if (verdict === 'sure' && !row.some(isTyped) && (narrower || (apart && (details || first.length < width))))
      return index;
    if (above.every(isTitle) ? verdict === 'sure' || apart || short || width > 2 : apart && narrower) return index;
    if (!narrower && filled(first) < width) break;
  }
  // Above rows with no header, only lines with no delimiter at all can be told from data.
  const isData = ([cell = '', ...rest]: Cells): boolean => rest.length > 0 || isTyped(cell) || cell.endsWith('\\');
  return Math.max(
    0,
    rows.findIndex((row) => filled(row) > 0 && isData(row)),
  );
}

export function endsWithTotals(file: Buffer): boolean {
  const last =
    file
      .subarray(-4096)
      .toString()
      .replace(/[\s,;|]+$/, '')
      .split(/[\r\n]/)
      .at(-1) ?? '';
  return /^[\s,;|"]*((grand )?totals?|sum|summe|gesamt):?"?\s*[,;|\t].*\d/i.test(last);
}
