import type { Figure } from '../../components/plot.tsx';
import { COLORS } from '../../lib/theme.ts';
import { MEASURES, type MeasureName } from '../measures.ts';
import { DAY, isoMinute } from '../science/calendar.ts';
import { type Place, sunAt } from '../science/sun.ts';
import { hovered } from '../units.ts';
import { markerColors, unitOf, type View } from '../view.ts';
import { compassAxes } from './rose.ts';

const STEP = 2 * 60_000;

/** The 21st of each of these months. */
export const ARCS = [
  { label: '21 June', month: 5, color: '#d98a0b' },
  { label: '21 March', month: 2, color: COLORS.muted },
  { label: '21 December', month: 11, color: '#34508f' },
] as const;

/** The radius is the angle from the zenith, so the rim is the horizon. */
export function sunPath(view: View, place: Place, name: MeasureName | undefined): Figure {
  const arcs = ARCS.map(({ label, month, color }): Figure['data'][number] => {
    const day = Date.UTC(view.year, month, 21);
    const suns = Array.from({ length: DAY / STEP + 1 }, (_, step) => sunAt(place, day + step * STEP));
    return {
      type: 'scatterpolar',
      name: label,
      mode: 'lines',
      r: suns.map(({ elevation }) => (elevation >= 0 ? 90 - elevation : null)),
      theta: suns.map(({ azimuth }) => azimuth),
      line: { color, width: 1.5 },
      hoverinfo: 'skip',
    };
  });
  const lit = view.hours.filter((hour) => (hour.sun_elevation ?? 0) > 0 && (!name || hour[name] !== null));
  const value = name ? `<br><b>${hovered(unitOf(view, name), 'marker.color')}</b>` : '';
  const elevations = [15, 30, 45, 60, 75];
  return {
    data: [
      {
        type: 'scatterpolar',
        name: name ? MEASURES[name].label : 'Hours',
        mode: 'markers',
        r: lit.map((hour) => 90 - (hour.sun_elevation ?? 0)),
        theta: lit.map((hour) => hour.sun_azimuth),
        customdata: lit.map((hour) => [isoMinute(hour.time), hour.sun_elevation, hour.sun_azimuth]),
        marker: { size: 7, color: '#f2b632', ...(name && markerColors(view, name, lit)) },
        showlegend: false,
        hovertemplate: `%{customdata[0]}<br>Elevation %{customdata[1]:.1f}°, azimuth %{customdata[2]:.1f}°${value}<extra></extra>`,
      },
      ...arcs,
    ],
    layout: {
      ...compassAxes({
        range: [0, 90],
        tickvals: elevations.map((elevation) => 90 - elevation),
        ticktext: elevations.map((elevation) => `${elevation}°`),
        angle: 90,
        tickangle: 90,
      }),
      legend: { y: 1.04 },
      margin: { l: 30, r: 30, t: 30, b: 30 },
    },
  };
}
