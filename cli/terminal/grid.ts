import stringWidth from 'string-width';
import { harmless, paint } from './text.ts';

/** With no width to fit, one long value should still not push every other row's columns far to the right. */
const MAX_PADDED_WIDTH = 80;
/** Columns are left out before any is cut shorter than this, which holds a timestamp. */
const MIN_CUT_WIDTH = 20;
const GAP = '  ';
const ELLIPSIS = '…';

export interface GridColumn {
  readonly name: string;
  /** A number: aligned to the right, and never cut short. */
  readonly right?: boolean;
}

type Row = readonly string[];

export interface Grid {
  readonly header: readonly string[];
  /** How many columns there was no room for. */
  readonly hidden: number;
  line(row: Row): string;
}

/** The width that tables must fit: a terminal's, or what COLUMNS says. Output to a file or a pipe has none. */
export function screenWidth(): number | undefined {
  return (process.stdout.isTTY && process.stdout.columns) || Math.max(Number(process.env.COLUMNS), 0) || undefined;
}

/**
 * Aligned columns, sized to `sample`. To fit `width`, long text is cut short, and then columns in the middle are left
 * out. With no width, every value is shown whole.
 */
export function createGrid(columns: readonly GridColumn[], sample: readonly Row[], width?: number): Grid {
  const names = columns.map(({ name }) => name);
  const natural = columns.map(({ right = false }, index): Slot => {
    const widest = (rows: readonly Row[]): number =>
      rows.reduce((max, row) => Math.max(max, stringWidth(harmless(row[index] ?? ''))), 1);
    const full = widest([names, ...sample]);
    return { index, right, width: full, min: Math.min(full, Math.max(right ? widest(sample) : 0, MIN_CUT_WIDTH)) };
  });
  const slots =
    width === undefined
      ? natural.map((slot) => ({ ...slot, width: Math.min(slot.width, MAX_PADDED_WIDTH) }))
      : shrink(choose(natural, width), width);
  const line = (row: Row): string =>
    slots
      .map((slot) => {
        const whole = slot === ELIDED ? ELLIPSIS : harmless(row[slot.index] ?? '');
        const text = width === undefined || (slot.right && row !== names) ? whole : cut(whole, slot.width);
        const padding = ' '.repeat(Math.max(slot.width - stringWidth(text), 0));
        return slot.right ? padding + text : text + padding;
      })
      .join(GAP)
      .trimEnd();
  return {
    header: [paint('bold', line(names)), paint('dim', slots.map((slot) => '─'.repeat(slot.width)).join(GAP))],
    hidden: columns.length - slots.filter((slot) => slot !== ELIDED).length,
    line,
  };
}

export function gridLines(columns: readonly GridColumn[], rows: readonly Row[]): string[] {
  const { header, line } = createGrid(columns, rows, screenWidth());
  return [...header, ...rows.map(line)];
}

/** The room that one column gets. */
interface Slot {
  readonly index: number;
  readonly right: boolean;
  readonly width: number;
  readonly min: number;
}

/** Stands for the columns that are left out. */
const ELIDED: Slot = { index: -1, right: false, width: 1, min: 1 };

const lineWidth = (widths: readonly number[]): number => widths.reduce((sum, each) => sum + GAP.length + each);

/** As many columns from each end as fit at their narrowest. The first is always shown. */
function choose(slots: readonly Slot[], width: number): readonly Slot[] {
  for (let count = Math.min(slots.length, width); ; count--) {
    const last = slots.slice(slots.length - Math.floor(count / 2));
    const shown = count === slots.length ? slots : [...slots.slice(0, Math.ceil(count / 2)), ELIDED, ...last];
    if (count <= 1 || lineWidth(shown.map(({ min }) => min)) <= width) return shown;
  }
}

/** Narrows the widest columns first. */
function shrink(slots: readonly Slot[], width: number): readonly Slot[] {
  for (let cap = width; ; cap--) {
    const widths = slots.map((slot) => Math.min(slot.width, Math.max(cap, slot.right ? slot.min : 1)));
    if (cap > 1 && lineWidth(widths) > width) continue;
    return slots.map((slot, at) => (slot === ELIDED ? slot : { ...slot, width: widths[at] ?? 1 }));
  }
}

function cut(text: string, width: number): string {
  if (stringWidth(text) <= width) return text;
  let kept = '';
  let used = 0;
  for (const { segment } of new Intl.Segmenter().segment(text)) {
    used += stringWidth(segment);
    if (used >= width) break;
    kept += segment;
  }
  return kept + ELLIPSIS;
}
