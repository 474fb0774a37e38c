import type { LayoutAxis } from 'plotly.js';
import type { Field } from '../../server/api.ts';
import { plain } from '../lib/plotly.ts';

const AXIS_TYPES = { number: 'linear', time: 'date', text: 'category' } as const;

const collator = new Intl.Collator('en', { numeric: true });

export function nameOf(value: string | number | null | undefined): string {
  return String(value ?? '(null)');
}

/** Orders a field's values, with nulls last. */
export function comparer({ kind }: Field): (a: string | number | null, b: string | number | null) => number {
  return (a, b) => {
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    if (kind === 'number') return Number(a) - Number(b);
    return kind === 'time' ? Number(a > b) - Number(a < b) : collator.compare(String(a), String(b));
  };
}

/** The numbers of the rows that have each value, in the values' order. */
export function rowsByValue(field: Field): Map<string, number[]> {
  const groups = new Map<string | number | null, number[]>();
  for (const [row, value] of field.values.entries()) {
    if (!groups.get(value)?.push(row)) groups.set(value, [row]);
  }
  const compare = comparer(field);
  return new Map([...groups].sort(([a], [b]) => compare(a, b)).map(([value, rows]) => [nameOf(value), rows]));
}

/** Some rows' values, as Plotly may be given them. */
export function pick({ values }: Field, rows: readonly number[]): (string | number | null)[] {
  return rows.map((row) => values[row] ?? null).map((value) => (typeof value === 'string' ? plain(value) : value));
}

export function allRows({ values }: Field): number[] {
  return [...values.keys()];
}

export function axisFor({ label, kind, values }: Field, fromZero = false): Partial<LayoutAxis> {
  const axis = { title: { text: plain(label) }, type: AXIS_TYPES[kind] };
  if (!values.every((value) => value === null || Number.isInteger(value))) return axis;
  // Plotly would otherwise mark 2020.5 between two years.
  const [low, high] = extent([fromZero ? 0 : null, ...(values as (number | null)[])]);
  return high >= low && high - low <= 8 ? { ...axis, dtick: 1 } : axis;
}

export function extent(values: readonly (number | null)[]): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) if (value !== null) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return [low, high];
}

/** To so many digits, but never fewer than the whole part has. */
export function formatValue(value: string | number | null | undefined, digits = 6): string {
  if (typeof value !== 'number') return value ?? 'no value';
  const size = Math.abs(value);
  const rounding = size < 10 ** digits ? { maximumSignificantDigits: digits } : { maximumFractionDigits: 0 };
  return value.toLocaleString('en-US', { ...rounding, useGrouping: size >= 10_000 });
}

/** What is shown on pointing at a row. */
export function hoverText(heading: string | undefined, fields: readonly Field[], row: number): string {
  const lines = fields.map(({ label, values }) => plain(`${label}: ${formatValue(values[row])}`));
  return [...(heading === undefined ? [] : [`<b>${plain(heading)}</b>`]), ...lines].join('<br>');
}
