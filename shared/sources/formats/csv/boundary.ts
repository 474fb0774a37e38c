import type { Layout } from '../../../protocol/reader.ts';
import { nextLine } from '../../bytes/chunks.ts';
import { completeLines, RowScanner } from './scanner.ts';

const LINES_TRIED = 100;
const ROWS_CHECKED = 100;

/**
 * The first line of `window` from which rows parse cleanly. This is only a good guess. The proof is that the piece
 * before, which began at a true row, ends here outside quotes; if it does not, the file is read whole.
 */
export function likelyRowStart(window: Buffer, { dialect, names }: Layout): number {
  const spansLines = dialect.escapesAnywhere || (dialect.quote !== '' && window.includes(dialect.quote));
  if (dialect.log || !spansLines) return 0;
  const scanner = new RowScanner(dialect);
  const bytes = completeLines(window);
  for (let start = 0, tried = 0; start >= 0 && tried < LINES_TRIED; start = nextLine(bytes, start), tried++) {
    if (parsesCleanly(scanner.load(bytes, start), names.length)) return start;
  }
  return 0;
}

function parsesCleanly(scanner: RowScanner, width: number): boolean {
  const { bytes, starts, ends, kinds, quote } = scanner;
  for (let row = 0; row < ROWS_CHECKED; row++) {
    if (!scanner.next()) return row > 0 || scanner.position === bytes.length;
    const filled = scanner.filled();
    if (scanner.misquoted || (filled > 0 && (scanner.count < width || filled > width))) return false;
    // The end of a quoted value, seen from inside it.
    for (let field = 0; field < filled; field++) {
      const [start = 0, end = 0] = [starts[field], ends[field]];
      if (end > start && kinds[field] === 0 && bytes[end - 1] === quote) return false;
    }
  }
  return true;
}
