import type { Figure } from 'pintail/web';
import { isBearing, type MeasureName } from '../measures.ts';
import { byMonth, MONTHS } from '../science/calendar.ts';
import { quantiles, type Value } from '../science/statistics.ts';
import { hovered } from '../units.ts';
import { axisTitle, meanOf, unitOf, type View, valuesOf } from '../view.ts';
import { inkOf } from './ink.ts';

const GAP = 0.006;

/** A panel for each month that the selection spans, side by side on one scale. */
export function hourlyProfile(view: View, name: MeasureName): Figure {
  const months = byMonth(view.hours).flatMap((hours, index) =>
    hours.length > 0 ? { hours, label: MONTHS[index] } : [],
  );
  const ink = inkOf(name);
  const x = Array.from({ length: 24 }, (_, hour) => hour);
  const suffix = (panel: number): string => (panel === 0 ? '' : String(panel + 1));

  const data = months.flatMap(({ hours, label }, panel): Figure['data'] => {
    const atHours = x.map((wanted) => hours.filter(({ hour }) => hour === wanted));
    const spreads = atHours.map((same) => quantiles(valuesOf(view, name, same), [0.1, 0.9]));
    const base = spreads.map(([low]): Value => low ?? null);
    const shared = { x, xaxis: `x${suffix(panel)}` };
    const spread = {
      type: 'bar',
      ...{ ...shared, base },
      y: spreads.map(([low = null, high = null]) => (low === null || high === null ? null : high - low)),
      width: 1,
      marker: { color: ink.soft },
      hoverinfo: 'skip',
    } as const;
    return [
      ...(isBearing(name) ? [] : [spread]),
      {
        type: 'scatter',
        name: label,
        ...shared,
        y: atHours.map((same) => meanOf(view, name, same)),
        mode: isBearing(name) ? 'markers' : 'lines+markers',
        line: { color: ink.strong, width: 2 },
        marker: { color: ink.strong, size: isBearing(name) ? 4 : 3 },
        hovertemplate: `${label}, %{x}:00<br><b>${hovered(unitOf(view, name), 'y')}</b><extra></extra>`,
      },
    ];
  });

  const axes = months.map(({ label }, panel) => [
    `xaxis${suffix(panel)}`,
    {
      domain: [panel / months.length + GAP, (panel + 1) / months.length - GAP],
      range: [-0.5, 23.5],
      tickvals: months.length > 4 ? [6, 18] : [0, 3, 6, 9, 12, 15, 18, 21],
      tickangle: 0,
      title: { text: label, standoff: 4 },
      showgrid: false,
      zeroline: false,
      showline: true,
    },
  ]);
  const yaxis = { title: axisTitle(view, name), zeroline: false };
  return { data, layout: { ...Object.fromEntries(axes), yaxis, showlegend: false, margin: { t: 8 } } };
}
