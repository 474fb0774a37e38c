import type { Figure } from 'pintail/web';
import type { Hour } from '../hours.ts';
import { isBearing, type MeasureName } from '../measures.ts';
import { byDay, DAY, isoDate } from '../science/calendar.ts';
import { extent } from '../science/statistics.ts';
import { hovered, shown } from '../units.ts';
import { axisTitle, meanOf, unitOf, type View } from '../view.ts';
import { dayAxis } from './axes.ts';
import { inkOf } from './ink.ts';

export interface Band {
  readonly label: string;
  readonly color: string;
  /** For a day's hours, in SI. */
  readonly limits: (hours: readonly Hour[]) => readonly [low: number, high: number] | null;
}

export function dailyRange(view: View, name: MeasureName, bands: readonly Band[] = []): Figure {
  const unit = unitOf(view, name);
  const days = byDay(view.hours);
  const x = [...days.keys()].map(isoDate);
  const ink = inkOf(name);
  const bars = ({ label, color, limits }: Band, width: number): Figure['data'][number] => {
    const ends = [...days.values()].map((hours) => limits(hours)?.map((limit) => shown(unit, limit)) ?? []);
    return {
      type: 'bar',
      name: label,
      x,
      y: ends.map(([low, high]) => (low === undefined || high === undefined ? null : high - low)),
      ...{ base: ends.map(([low]) => low ?? null) },
      customdata: ends,
      width,
      marker: { color },
      hovertemplate: `${hovered(unit, 'customdata[0]')} to ${hovered(unit, 'customdata[1]')}`,
    };
  };
  const range: Band = { label: 'Daily range', color: ink.soft, limits: (hours) => extent(hours.map((h) => h[name])) };
  return {
    data: [
      ...bands.map((band) => bars(band, DAY)),
      ...(isBearing(name) ? [] : [bars(range, DAY * 0.7)]),
      {
        type: 'scatter',
        name: 'Daily mean',
        mode: isBearing(name) ? 'markers' : 'lines+markers',
        x,
        y: [...days.values()].map((hours) => meanOf(view, name, hours)),
        line: { color: ink.strong, width: 1.5 },
        marker: { size: isBearing(name) || days.size < 70 ? 5 : 2 },
        hovertemplate: hovered(unit, 'y'),
      },
    ],
    layout: {
      barmode: 'overlay',
      hovermode: 'x unified',
      hoverlabel: { bgcolor: '#fff', font: { color: '#17232b' } },
      showlegend: true,
      xaxis: dayAxis(view),
      yaxis: { title: axisTitle(view, name), zeroline: false },
    },
  };
}
