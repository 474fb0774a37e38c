import type { Figure } from 'pintail/web';
import type { Hour } from '../hours.ts';
import type { MeasureName } from '../measures.ts';
import { byDay, isoDate } from '../science/calendar.ts';
import type { Value } from '../science/statistics.ts';
import { hovered, shown } from '../units.ts';
import { type Coloring, colorBar, coloringOf, unitOf, type View } from '../view.ts';
import { dayAxis, GAP_COLOR, HOUR_AXIS } from './axes.ts';

export interface Category {
  readonly label: string;
  readonly color: string;
}

const HOURS = Array.from({ length: 24 }, (_, hour) => hour);

/** Hours that `keeps` refuses are gaps. */
export function heatMap(view: View, name: MeasureName, keeps = (_: Hour): boolean | null => true): Figure {
  const unit = unitOf(view, name);
  const z = grid(view, (hour) => (keeps(hour) ? shown(unit, hour[name]) : null));
  return draw(view, coloringOf(view, name), { z }, hovered(unit, 'z'));
}

/** `categoryOf` gives an index into `categories`. */
export function categoryMap(view: View, categories: readonly Category[], categoryOf: (hour: Hour) => Value): Figure {
  const z = grid(view, categoryOf);
  const text = z.map((row) => row.map((index) => (index === null ? '' : categories[index]?.label)));
  const colorscale = categories.flatMap(({ color }, index): Coloring['colorscale'] => [
    [index / categories.length, color],
    [(index + 1) / categories.length, color],
  ]);
  const ticks = { tickvals: categories.map((_, index) => index), ticktext: categories.map(({ label }) => label) };
  const coloring = { min: -0.5, max: categories.length - 0.5, colorscale, colorbar: { ...colorBar(''), ...ticks } };
  return draw(view, coloring, { z, text }, '%{text}');
}

function grid({ hours }: View, valueAt: (hour: Hour) => Value): Value[][] {
  return HOURS.map((wanted) => hours.filter(({ hour }) => hour === wanted).map(valueAt));
}

function draw(view: View, { min, max, ...scale }: Coloring, cells: object, hover: string): Figure {
  const x = [...byDay(view.hours).keys()].map(isoDate);
  const hovertemplate = `%{x}, %{y}:00<br><b>${hover}</b><extra></extra>`;
  return {
    data: [
      { type: 'heatmap', x, y: HOURS, ...cells, zmin: min, zmax: max, ...scale, hoverongaps: false, hovertemplate },
    ],
    layout: { xaxis: dayAxis(view), yaxis: { ...HOUR_AXIS }, plot_bgcolor: GAP_COLOR, margin: { t: 8 } },
  };
}
