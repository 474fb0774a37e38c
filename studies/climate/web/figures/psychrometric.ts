import { COLORS, type Figure } from 'pintail/web';
import type { Hour } from '../hours.ts';
import type { MeasureName } from '../measures.ts';
import { moistAir } from '../science/psychrometrics.ts';
import { extent } from '../science/statistics.ts';
import { shown } from '../units.ts';
import { unitOf, type View } from '../view.ts';
import { frequency, scatter } from './scatter.ts';

const CURVES = [10, 20, 40, 60, 80, 100];
const STEPS_PER_DEGREE = 4;

/** Coloured by frequency when no measure is given. The humidity curves are those at `pressure`, in hPa. */
export function psychrometricChart(view: View, hours: readonly Hour[], pressure: number, by?: MeasureName): Figure {
  const [across, up] = [unitOf(view, 'dry_bulb'), unitOf(view, 'humidity_ratio')];
  const [coldest, hottest] = extent(view.hours.map((hour) => hour.dry_bulb)) ?? [0, 0];
  const [left, right] = [Math.floor(coldest) - 2, Math.ceil(hottest) + 3];
  const top = Math.max(2, (extent(view.hours.map((hour) => hour.humidity_ratio))?.[1] ?? 0) * 1.2);

  const curves = CURVES.map((humidity) => {
    const points = Array.from({ length: (right - left) * STEPS_PER_DEGREE + 1 }, (_, step) => {
      const temperature = left + step / STEPS_PER_DEGREE;
      return { temperature, ratio: moistAir(temperature, humidity, pressure)?.humidityRatio ?? Infinity };
    }).filter(({ ratio }) => ratio <= top);
    const x = points.map(({ temperature }) => shown(across, temperature));
    return { humidity, x, y: points.map(({ ratio }) => shown(up, ratio)) };
  });
  const { data, layout } = by
    ? scatter(view, hours, 'dry_bulb', 'humidity_ratio', by)
    : frequency(view, hours, 'dry_bulb', 'humidity_ratio');
  return {
    data: [
      ...data,
      ...curves.map(({ humidity, x, y }): Figure['data'][number] => ({
        type: 'scatter',
        name: `${humidity}%`,
        mode: 'lines',
        x,
        y,
        line: { color: humidity === 100 ? COLORS.text : '#93a2ab', width: 1 },
        hoverinfo: 'skip',
      })),
    ],
    layout: {
      ...layout,
      xaxis: { ...layout?.xaxis, range: [shown(across, left), shown(across, right)] },
      yaxis: { ...layout?.yaxis, range: [0, shown(up, top)] },
      annotations: curves.map(({ humidity, x, y }) => ({
        text: `${humidity}%`,
        x: x.at(-1),
        y: y.at(-1),
        xanchor: 'right',
        yanchor: 'bottom',
        showarrow: false,
        font: { size: 11, color: COLORS.muted },
      })),
      margin: { t: 24 },
    },
  };
}
