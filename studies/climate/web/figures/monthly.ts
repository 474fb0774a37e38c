import type { Figure } from 'pintail/web';
import type { Hour } from '../hours.ts';
import { byMonth, MONTHS } from '../science/calendar.ts';
import { type Bases, degreeDays } from '../science/degree-days.ts';
import { present, share, type Value } from '../science/statistics.ts';
import { hovered, shown, UNITS } from '../units.ts';
import type { View } from '../view.ts';
import type { Category } from './heat-map.ts';

/** All twelve, so that a month with no data is seen to be missing. */
const MONTH_AXIS = { type: 'category', categoryarray: [...MONTHS], range: [-0.5, 11.5] } as const;

function noData(isKnown: readonly boolean[]): object[] {
  const note = { text: 'no data', yref: 'paper', y: 0.5, showarrow: false, font: { size: 11, color: '#9aa8b1' } };
  return isKnown.flatMap((known, x) => (known ? [] : { ...note, x, textangle: '-90' }));
}

export function degreeDayBars(view: View, bases: Bases): Figure {
  const unit = UNITS.degreeDays[view.system];
  const temperatures = byMonth(view.hours).map((hours) => present(hours.map((hour) => hour.dry_bulb)));
  const bars = (kind: keyof Bases, name: string, color: string): Figure['data'][number] => ({
    type: 'bar',
    name,
    x: [...MONTHS],
    y: temperatures.map((month) => shown(unit, degreeDays(month, bases)[kind])),
    customdata: temperatures.map((month) => month.length),
    marker: { color },
    hovertemplate: `${name}, %{x}<br><b>${hovered(unit, 'y')}</b> in %{customdata} known hours<extra></extra>`,
  });
  return {
    data: [bars('heating', 'Heating', '#d9583b'), bars('cooling', 'Cooling', '#3f8fc9')],
    layout: {
      xaxis: structuredClone(MONTH_AXIS) as object,
      yaxis: { title: { text: `Degree days (${unit.symbol})` }, rangemode: 'tozero' },
      annotations: noData(temperatures.map((month) => month.length > 0)),
    },
  };
}

/** Each month's known hours, shared out among the categories. */
export function monthlyShares(view: View, categories: readonly Category[], categoryOf: (hour: Hour) => Value): Figure {
  const months = byMonth(view.hours).map((hours) => present(hours.map(categoryOf)));
  return {
    data: categories.map(({ label, color }, category) => {
      const y = months.map((month) => share(month, category));
      return {
        type: 'bar',
        name: label,
        x: [...MONTHS],
        y,
        customdata: months.map((month) => month.filter((other) => other === category).length),
        text: y.map((percent) => (percent !== null && percent >= 6 ? `${Math.round(percent)}%` : '')),
        textposition: 'inside',
        insidetextanchor: 'middle',
        textangle: 0,
        showlegend: y.some(Boolean),
        marker: { color },
        hovertemplate: `${label}, %{x}<br><b>%{y:.1f}%</b>, %{customdata} hours<extra></extra>`,
      };
    }),
    layout: {
      barmode: 'stack',
      showlegend: true,
      legend: { traceorder: 'normal' },
      xaxis: structuredClone(MONTH_AXIS) as object,
      yaxis: { title: { text: 'Share of known hours' }, ticksuffix: '%', range: [0, 100] },
      annotations: noData(months.map((month) => month.length > 0)),
    },
  };
}
