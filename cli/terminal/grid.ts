import stringWidth from 'string-width';
import { harmless, paint } from './text.ts';

/** One long value should not push every other row's columns off the screen. */
const MAX_PADDED_WIDTH = 80;

export interface GridColumn {
  readonly name: string;
  readonly right?: boolean;
}

type Row = readonly string[];

export interface Grid {
  readonly header: readonly string[];
  line(row: Row): string;
}

/** Aligned columns, sized to fit `sample`. A wider value is shown whole, out of line. */
export function createGrid(columns: readonly GridColumn[], sample: readonly Row[]): Grid {
  const names = columns.map(({ name }) => name);
  const widths = columns.map((_, index) => {
    const widest = [names, ...sample].reduce((max, row) => Math.max(max, stringWidth(harmless(row[index] ?? ''))), 1);
    return Math.min(widest, MAX_PADDED_WIDTH);
  });
  const line = (row: Row): string =>
    row
      .map((value, index) => {
        const text = harmless(value);
        const padding = ' '.repeat(Math.max((widths[index] ?? 0) - stringWidth(text), 0));
        return columns[index]?.right ? padding + text : text + padding;
      })
      .join('  ')
      .trimEnd();
  return {
    header: [paint('bold', line(names)), paint('dim', widths.map((width) => '─'.repeat(width)).join('  '))],
    line,
  };
}

export function gridLines(columns: readonly GridColumn[], rows: readonly Row[]): string[] {
  const { header, line } = createGrid(columns, rows);
  return [...header, ...rows.map(line)];
}
