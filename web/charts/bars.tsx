import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { BarData, Field } from '../../server/api.ts';
import { Select } from '../components/controls.tsx';
import { type Figure, Plot } from '../components/plot.tsx';
import { formatCount } from '../lib/format.ts';
import { useQueryState } from '../lib/location.ts';
import { plain } from '../lib/plotly.ts';
import { allRows, axisFor, comparer, extent, formatValue, hoverText, nameOf, pick } from './fields.ts';
import { type ChartProps, Frame, useMeasure } from './frame.tsx';

const LIMITS = [30, 100, 1000];
const BAR_PIXELS = 24;
const MAX_NAME_LENGTH = 26;

export function Bars({ chart, id }: ChartProps<BarData>): JSX.Element {
  const { category, measures } = chart.fields;
  const [measure, measureMenu] = useMeasure(id, measures);
  const [sort, setSort] = useQueryState(`${id}.sort`, chart.sort ?? 'table');
  const total = category.values.length;
  const sorted = useMemo(() => sortRows(category, measure, sort), [category, measure, sort]);
  // Years and dates in their own order stand side by side. In a ranking, each needs its name.
  const upright = useMemo(() => category.kind !== 'text' && isAscending(category, sorted), [sorted]);
  const [limit, setLimit] = useQueryState(`${id}.show`, String(LIMITS[upright ? 2 : 0]));
  const rows = useMemo(() => sorted.slice(0, Number(limit) || LIMITS[0]), [sorted, limit]);
  const figure = useMemo(() => (upright ? columns : bars)(category, measure, rows), [rows]);

  const sorts = [
    { value: 'descending', label: 'Highest first' },
    { value: 'ascending', label: 'Lowest first' },
    { value: 'category', label: `By ${category.label.toLowerCase()}` },
    { value: 'table', label: 'As in the table' },
  ];
  const limits = LIMITS.filter((_, index) => total > (LIMITS[index - 1] ?? 0) || String(LIMITS[index]) === limit);
  const describe = (count: number): string => (count >= total ? 'All' : `First ${formatCount(count)} of`);
  const shown = limits.map((count) => ({ value: String(count), label: `${describe(count)} ${formatCount(total)}` }));
  const controls = (
    <>
      {measureMenu}
      <Select label="Order" value={sort} choices={sorts} onChange={setSort} />
      {total > Math.min(rows.length, upright ? Infinity : (LIMITS[0] ?? 0)) && (
        <Select label="Show" value={limit} choices={shown} onChange={setLimit} />
      )}
    </>
  );
  return (
    <Frame chart={chart} rows={total} controls={controls}>
      <Plot label={chart.title} height={upright ? 340 : 80 + BAR_PIXELS * Math.max(rows.length, 3)} {...figure} />
    </Frame>
  );
}

function sortRows(category: Field<string>, measure: Field<number>, sort: string): number[] {
  const rows = allRows(category);
  if (sort === 'table') return rows;
  const field = sort === 'category' ? category : measure;
  const compare = comparer(field);
  return rows.sort((first, second) => {
    const [a = null, b = null] = [field.values[first], field.values[second]];
    return sort === 'descending' && a !== null && b !== null ? compare(b, a) : compare(a, b);
  });
}

function isAscending(field: Field, rows: readonly number[]): boolean {
  const compare = comparer(field);
  const values = rows.map((row) => field.values[row] ?? null);
  return values.slice(1).every((value, index) => compare(values[index] ?? null, value) <= 0);
}

function bars(category: Field<string>, measure: Field<number>, rows: readonly number[]): Figure {
  // Bars are placed by number, or Plotly would stack two that have the same name.
  const places = [...rows.keys()];
  return {
    data: [{ ...trace(category, measure, rows), orientation: 'h', x: pick(measure, rows), y: places }],
    layout: {
      xaxis: { ...axisFor(measure, true), range: roomForLabels(measure, rows), side: 'top', fixedrange: true },
      yaxis: { ...ticks(category, rows), range: [Math.max(rows.length, 3) - 0.4, -0.6], fixedrange: true },
      bargap: 0.25,
    },
  };
}

function columns(category: Field<string>, measure: Field<number>, rows: readonly number[]): Figure {
  const numbers = rows.map((row) => Number(category.values[row] ?? NaN));
  // In a run of years, one that has no row keeps its place.
  const steps = numbers.slice(1).map((number, index) => number - (numbers[index] ?? NaN));
  const isRun =
    numbers.every(Number.isSafeInteger) && steps.includes(1) && steps.every((step) => step > 0 && step < 20);
  const xaxis = isRun ? { tickformat: 'd', ...(rows.length <= 20 && { dtick: 1 }) } : ticks(category, rows, 16);
  return {
    data: [
      {
        ...trace(category, measure, rows),
        ...(rows.length > 30 && { textposition: 'none' as const }),
        x: isRun ? numbers : [...rows.keys()],
        y: pick(measure, rows),
      },
    ],
    layout: {
      xaxis: { ...xaxis, title: { text: plain(category.label) } },
      yaxis: { ...axisFor(measure, true), range: roomForLabels(measure, rows), fixedrange: true },
      bargap: 0.25,
    },
  };
}

function trace(
  category: Field<string>,
  measure: Field<number>,
  rows: readonly number[],
): Figure['data'][number] & { type: 'bar' } {
  return {
    type: 'bar',
    customdata: pick(category, rows),
    text: rows.map((row) => formatValue(measure.values[row], 4)),
    textposition: 'outside',
    constraintext: 'none',
    cliponaxis: false,
    hovertext: rows.map((row) => hoverText(nameOf(category.values[row]), [measure], row)),
    hoverinfo: 'text',
  };
}

function ticks(category: Field<string>, rows: readonly number[], most = Infinity): object {
  const every = Math.max(1, Math.ceil(rows.length / most));
  const tickvals = [...rows.keys()].filter((place) => place % every === 0);
  const ticktext = tickvals.map((place) => {
    const characters = [...nameOf(category.values[rows[place] ?? 0])];
    return plain(characters.slice(0, MAX_NAME_LENGTH).join('') + (characters.length > MAX_NAME_LENGTH ? '…' : ''));
  });
  return { tickvals, ticktext, showgrid: false, zeroline: false, ticklabelstandoff: 6 };
}

function roomForLabels(measure: Field<number>, rows: readonly number[]): [number, number] {
  const [low, high] = extent([0, ...rows.map((row) => measure.values[row] ?? null)]);
  const room = (high - low) * 0.2 || 1;
  return [low < 0 ? low - room : 0, high + room];
}
