import type { Annotations, LayoutAxis, PlotMarker } from 'plotly.js';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Field, ScatterData } from '../../server/api.ts';
import { type Figure, Plot } from '../components/plot.tsx';
import { plural } from '../lib/format.ts';
import { plain } from '../lib/plotly.ts';
import { COLORS } from '../lib/theme.ts';
import { allRows, axisFor, extent, hoverText, nameOf, pick, rowsByValue } from './fields.ts';
import { type ChartProps, Frame } from './frame.tsx';

/** More than this cannot be told apart, and each is a trace of its own. */
const MAX_COLORS = 10;

type Trace = Figure['data'][number];

export function Points({ chart }: ChartProps<ScatterData>): JSX.Element {
  const { x } = chart.fields;
  const rows = useMemo(() => allRows(x).filter((row) => hasPlace(chart, row)), [chart]);
  const figure = useMemo(() => points(chart, rows), [chart]);
  const hidden = x.values.length - rows.length;
  const credit = hidden > 0 ? `Not drawn: ${plural(hidden, 'row')} with no place on these axes.` : undefined;
  return (
    <Frame chart={chart} rows={x.values.length} credit={credit}>
      <Plot label={chart.title} height={480} {...figure} />
    </Frame>
  );
}

function hasPlace({ fields, log }: ScatterData, row: number): boolean {
  return (['x', 'y'] as const).every((axis) => {
    const value = fields[axis].values[row];
    return value !== null && (!log?.includes(axis) || Number(value) > 0);
  });
}

function points(chart: ScatterData, rows: readonly number[]): Figure {
  const { x, y, color, name } = chart.fields;
  const look = rows.length > 2000 ? { size: 4, opacity: 0.7 } : { size: 9, line: { width: 0.5, color: '#fff' } };
  const trace = (some: readonly number[], marker: Partial<PlotMarker> = {}, label?: string): Trace => ({
    type: 'scatter',
    mode: 'markers',
    name: plain(label ?? ''),
    showlegend: label !== undefined,
    x: pick(x, some),
    y: pick(y, some),
    marker: { ...look, ...marker },
    hovertext: some.map((row) => hoverText(name && nameOf(name.values[row]), color ? [x, y, color] : [x, y], row)),
    hoverinfo: 'text',
  });
  const traces = (): Trace[] => {
    if (!color) return [trace(rows)];
    if (color.kind !== 'number') return colorGroups(color, rows).map(([label, some]) => trace(some, {}, label));
    const colorbar = { title: { text: plain(color.label), side: 'right' as const }, thickness: 12, outlinewidth: 0 };
    return [trace(rows, { color: pick(color, rows) as number[], colorscale: 'Viridis', colorbar })];
  };
  const axis = (side: 'x' | 'y'): Partial<LayoutAxis> => {
    const linear = axisFor(chart.fields[side]);
    return chart.log?.includes(side)
      ? { title: linear.title, ...logAxis(pick(chart.fields[side], rows).map(Number)) }
      : linear;
  };
  return {
    data: [...traces(), ...(chart.marks ?? []).map(mark)],
    layout: { xaxis: axis('x'), yaxis: axis('y'), hovermode: 'closest', annotations: markLabels(chart) },
  };
}

/** Over a few powers of ten, Plotly marks every digit, and the labels run together. */
function logAxis(values: readonly number[]): Partial<LayoutAxis> {
  const [low, high] = extent(values.map(Math.log10));
  const powers = [-1, 0, 1, 2, 3, 4].map((step) => 10 ** (Math.floor(low) + step));
  const tickvals = powers.flatMap((power) => [power, 2 * power, 5 * power]);
  return { type: 'log', tickformat: ',~g', ...(high - low > 0.7 && high - low < 3 && { tickvals }) };
}

function colorGroups(color: Field, rows: readonly number[]): [string, number[]][] {
  const drawn = new Set(rows);
  const groups = [...rowsByValue(color)].map(([label, all]): [string, number[]] => [
    label,
    all.filter((row) => drawn.has(row)),
  ]);
  if (groups.length <= MAX_COLORS) return groups;
  const rest = groups.sort(([, a], [, b]) => b.length - a.length).splice(MAX_COLORS - 1);
  return [...groups, [plural(rest.length, 'other'), rest.flatMap(([, some]) => some)]];
}

function mark({ name, x, y }: NonNullable<ScatterData['marks']>[number]): Trace {
  const marker = { symbol: 'star', size: 17, color: COLORS.danger, line: { width: 1, color: '#fff' } };
  return { type: 'scatter', mode: 'markers', name: plain(name), x: [x], y: [y], marker, showlegend: false };
}

function markLabels({ marks = [], log }: ScatterData): Partial<Annotations>[] {
  // Plotly places a note on a logarithmic axis by its exponent.
  const at = (side: 'x' | 'y', value: number): number => (log?.includes(side) ? Math.log10(value) : value);
  return marks.map(({ name, x, y }) => ({
    text: `<b>${plain(name)}</b>`,
    x: at('x', x),
    y: at('y', y),
    yshift: -20,
    showarrow: false,
    bgcolor: 'rgba(255,255,255,0.8)',
    font: { color: COLORS.danger },
  }));
}
