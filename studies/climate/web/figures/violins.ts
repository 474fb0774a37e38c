import type { Figure } from 'pintail/web';
import type { Hour } from '../hours.ts';
import type { MeasureName } from '../measures.ts';
import { present } from '../science/statistics.ts';
import { axisTitle, unitOf, type View, valuesOf } from '../view.ts';

/** By the clock, where the place is unknown. */
const isDay = ({ sun_elevation, hour }: Hour): boolean =>
  sun_elevation === null ? hour >= 6 && hour < 18 : sun_elevation > 0;

export function dayAndNight(view: View, name: MeasureName): Figure {
  const half = (label: string, day: boolean, color: string): Figure['data'][number] => ({
    type: 'violin',
    name: label,
    x0: 0,
    y: present(
      valuesOf(
        view,
        name,
        view.hours.filter((hour) => isDay(hour) === day),
      ),
    ),
    side: day ? 'negative' : 'positive',
    scalegroup: name,
    spanmode: 'hard',
    points: false,
    meanline: { visible: true },
    line: { color, width: 1.5 },
    hoveron: 'violins',
    ...{ hoverinfo: 'y+name' },
  });
  return {
    data: [half('Day', true, '#e3a008'), half('Night', false, '#34508f')],
    layout: {
      xaxis: { visible: false },
      yaxis: { title: axisTitle(view, name), hoverformat: `.${unitOf(view, name).digits}f`, zeroline: false },
    },
  };
}
