import { COLORS, type Figure } from 'pintail/web';
import type { MeasureName } from '../measures.ts';
import { DAY, HOUR, isoMinute, MINUTE, steps } from '../science/calendar.ts';
import { type Place, sunAt } from '../science/sun.ts';
import { hovered } from '../units.ts';
import { markerColors, unitOf, type View } from '../view.ts';
import { compassAxes } from './rose.ts';

/** The 21st of each of these months. */
export const ARCS = [
  { label: '21 June', month: 5, color: '#d98a0b' },
  { label: '21 March', month: 2, color: COLORS.muted },
  { label: '21 December', month: 11, color: '#34508f' },
] as const;

/** The radius is the angle from the zenith, so the rim is the horizon. */
export function sunPath(view: View, place: Place, name: MeasureName | undefined): Figure {
  const track = (times: readonly number[], style: object): Figure['data'][number] => {
    const suns = times.map((time) => sunAt(place, time));
    const r = suns.map(({ elevation }) => (elevation >= 0 ? 90 - elevation : null));
    return {
      type: 'scatterpolar',
      mode: 'lines',
      r,
      theta: suns.map(({ azimuth }) => azimuth),
      hoverinfo: 'skip',
      ...style,
    };
  };
  const arcs = ARCS.map(({ label, month, color }) =>
    track(steps(Date.UTC(view.year, month, 21), 2 * MINUTE, DAY), { name: label, line: { color, width: 1.5 } }),
  );
  // Each hour's figure of eight, so that the whole year's path shows where there is data for only part of it.
  const analemmas = steps(Date.UTC(view.year, 0) + HOUR / 2, HOUR, DAY - HOUR).map((time) =>
    track(steps(time, 5 * DAY, 365 * DAY), { showlegend: false, line: { color: '#c3ced4', width: 1 } }),
  );
  const lit = view.hours.filter((hour) => (hour.sun_elevation ?? 0) > 0 && (!name || hour[name] !== null));
  const value = name ? `<br><b>${hovered(unitOf(view, name), 'marker.color')}</b>` : '';
  const elevations = [15, 30, 45, 60, 75];
  return {
    data: [
      ...analemmas,
      {
        type: 'scatterpolar',
        name: 'Hours',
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
