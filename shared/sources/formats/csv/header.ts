import { headerKey } from '../../schema/names.ts';

export type Cells = readonly string[];

/** `likely` is all that can be said of text above text. */
export type Verdict = 'sure' | 'likely' | 'no';

const TYPED =
  /^([-+−]?[\d.,]*\d[\d.,:/\- \u00a0\u202fTZ+]*([eE][-+]?\d+)?( ?[AP]M)?|\d\d?[- ][a-z]{3,9}[- ]\d+|true|false)$/i;
const MISSING = /^(|\\N|NA|N\/A|null|NaN)$/i;

export const isTyped = (cell: string): boolean => TYPED.test(cell);

/** Whether `first` names the columns of `body` or is one more row of it. */
export function judgeHeader(first: Cells, body: readonly Cells[]): Verdict {
  let namesTyped = 0;
  let likeBody = 0;
  let repeated = 0;
  for (const [index, cell] of first.entries()) {
    if (MISSING.test(cell)) continue;
    const below = body.map((row) => row[index] ?? '').filter((value) => !MISSING.test(value));
    if (isTyped(cell)) likeBody += Number(below.length === 0 || below.some(isTyped));
    else if (below.length > 0 && below.every(isTyped)) namesTyped++;
    else if (below.includes(cell)) repeated++;
  }
  if (namesTyped > 0 && namesTyped >= likeBody) return 'sure';
  if (countsUp(first, body)) return 'sure';
  if (likeBody > 0) return 'no';
  // Joined exports repeat the header whole. Only scattered repeats are a sign of data.
  const again = body.some((row) => first.every((cell, index) => row[index] === cell));
  return repeated >= 2 && !again ? 'no' : 'likely';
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
  return Math.max(
    0,
    rows.findIndex((row) => row.length > 1 && filled(row) > 0),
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
