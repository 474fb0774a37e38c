import type { LayoutAxis } from 'plotly.js';
import { DAY, isoMinute, startOfDay } from '../science/calendar.ts';
import type { View } from '../view.ts';

/** Behind a heat map, where it shows through the gaps. */
export const GAP_COLOR = '#a9b0b5';

export const HOUR_AXIS: Partial<LayoutAxis> = {
  title: { text: 'Hour' },
  tickvals: [0, 6, 12, 18, 23],
  showgrid: false,
  zeroline: false,
};

/** The days that the selection has in its year. */
export function dayAxis({ hours }: View): Partial<LayoutAxis> {
  const [first, last] = [hours[0]?.time ?? 0, startOfDay(hours.at(-1)?.time ?? 0)];
  return {
    type: 'date',
    range: [isoMinute(first - DAY / 2), isoMinute(last + DAY / 2)],
    tickformatstops: [
      { dtickrange: [null, 20 * DAY], value: '%-d %b' },
      { dtickrange: [20 * DAY, null], value: '%b' },
    ],
    ...(last - first < 14 * DAY && { dtick: DAY }),
    nticks: 14,
    hoverformat: '%-d %b %Y',
    showgrid: false,
  };
}
