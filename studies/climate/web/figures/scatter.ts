import type { Figure } from 'pintail/web';
import type { Hour } from '../hours.ts';
import { MEASURES, type MeasureName } from '../measures.ts';
import { isoMinute } from '../science/calendar.ts';
import { extent, present } from '../science/statistics.ts';
import { hovered } from '../units.ts';
import { axisTitle, colorBar, evenScale, markerColors, unitOf, type View, valuesOf } from '../view.ts';

const FREQUENCY = ['#d9edee', '#7cc4c4', '#2a8f9d', '#1d5577', '#16264d'];
const MAX_BINS = 70;

/** A point for each hour. Every hour must have all three measures. */
export function scatter(view: View, hours: readonly Hour[], x: MeasureName, y: MeasureName, by: MeasureName): Figure {
  const line = (name: MeasureName, field: string): string =>
    `<br>${MEASURES[name].label}: ${hovered(unitOf(view, name), field)}`;
  return {
    data: [
      {
        type: 'scatter',
        name: 'Hours',
        mode: 'markers',
        x: valuesOf(view, x, hours),
        y: valuesOf(view, y, hours),
        customdata: hours.map(({ time }) => isoMinute(time)),
        marker: { size: hours.length > 2000 ? 5 : 7, ...markerColors(view, by, hours) },
        hovertemplate: `<b>%{customdata}</b>${line(x, 'x')}${line(y, 'y')}${line(by, 'marker.color')}<extra></extra>`,
      },
    ],
    layout: axesOf(view, x, y),
  };
}

/** How many hours fall in each cell. Every hour must have both measures. */
export function frequency(view: View, hours: readonly Hour[], x: MeasureName, y: MeasureName): Figure {
  const [across, up] = [binsOf(view, x, hours), binsOf(view, y, hours)];
  const z = up.centres.map(() => across.centres.map((): number | null => null));
  for (const [index, column] of across.indexes.entries()) {
    const row = z[up.indexes[index] ?? 0] ?? [];
    row[column] = (row[column] ?? 0) + 1;
  }
  return {
    data: [
      {
        type: 'heatmap',
        name: 'Hours',
        x: across.centres,
        y: up.centres,
        z,
        zmin: 0,
        zmax: extent(z.flat())?.[1],
        colorscale: evenScale(FREQUENCY),
        colorbar: colorBar('Hours'),
        hoverongaps: false,
        hovertemplate: `<b>%{z} hours</b> near ${hovered(unitOf(view, x), 'x')}, ${hovered(unitOf(view, y), 'y')}<extra></extra>`,
      },
    ],
    layout: axesOf(view, x, y),
  };
}

/** Round widths, set by the whole year so that a filter keeps the cells where they are. */
function binsOf(view: View, name: MeasureName, hours: readonly Hour[]): { centres: number[]; indexes: number[] } {
  const [min, max] = extent(valuesOf(view, name)) ?? [0, 0];
  const least = (max - min) / MAX_BINS || 1;
  const magnitude = 10 ** Math.floor(Math.log10(least));
  const width = magnitude * ([1, 2, 5].find((step) => step * magnitude >= least) ?? 10);
  const binOf = (value: number): number => Math.round(value / width);
  const length = Math.max(2, binOf(max) - binOf(min) + 1);
  return {
    centres: Array.from({ length }, (_, index) => (binOf(min) + index) * width),
    indexes: present(valuesOf(view, name, hours)).map((value) => binOf(value) - binOf(min)),
  };
}

function axesOf(view: View, x: MeasureName, y: MeasureName): Figure['layout'] {
  return {
    xaxis: { title: axisTitle(view, x), zeroline: false },
    yaxis: { title: axisTitle(view, y), zeroline: false },
    hovermode: 'closest',
    showlegend: false,
    margin: { t: 12 },
  };
}
