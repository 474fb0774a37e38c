import { COLORS, type Figure } from 'pintail/web';
import type { Layout } from 'plotly.js';
import { SECTORS, SPEED_EDGES, type WindRose } from '../science/wind-rose.ts';
import { formatNumber, shown, type Unit } from '../units.ts';

const SPEED_COLORS = ['#cfe3ee', '#8fc1dc', '#4f97c7', '#5560b0', '#8c3f9b', '#cf3d6e', '#f08a3c'];

/** North at the top, clockwise, as on a compass. */
export function compassAxes(radialaxis: object): Partial<Layout> {
  const lines = { gridcolor: COLORS.line, linecolor: COLORS.line, ticks: '' } as const;
  const ticks = { tickvals: [0, 45, 90, 135, 180, 225, 270, 315], ticktext: SECTORS.filter((_, i) => i % 2 === 0) };
  return {
    polar: {
      angularaxis: { ...lines, ...ticks, direction: 'clockwise', rotation: 90 },
      radialaxis: { ...lines, showline: false, tickfont: { size: 10, color: COLORS.muted }, ...radialaxis },
    },
    dragmode: false,
  };
}

export function longestPetal({ petals }: WindRose): number {
  return Math.max(...SECTORS.map((_, sector) => petals.reduce((sum, shares) => sum + (shares[sector] ?? 0), 0)));
}

/** Roses that are compared share a `reach`, in percent. Only a large rose has room for the legend. */
export function roseFigure(rose: WindRose, unit: Unit, reach: number, showlegend: boolean): Figure {
  const edges = SPEED_EDGES.map((edge) => formatNumber(shown(unit, edge), 1));
  const classes = [
    `Under ${edges[0]}`,
    ...edges.map((edge, i) => (edges[i + 1] ? `${edge}–${edges[i + 1]}` : `${edge}+`)),
  ];
  return {
    data: rose.petals.map((shares, index) => ({
      type: 'barpolar',
      name: `${classes[index]} ${unit.symbol}`,
      r: [...shares],
      theta: SECTORS.map((_, sector) => (sector * 360) / SECTORS.length),
      customdata: SECTORS,
      marker: { color: SPEED_COLORS[index], line: { color: '#fff', width: 0.5 } },
      hovertemplate: 'From %{customdata}, %{fullData.name}<br><b>%{r:.1f}%</b> of hours<extra></extra>',
    })),
    layout: {
      ...compassAxes({ range: [0, reach * 1.05], ticksuffix: '%', nticks: 5, angle: 67.5, tickangle: 67.5 }),
      showlegend,
      legend: { orientation: 'v', x: 1.04, y: 0.5, yanchor: 'middle' },
      margin: { l: 30, r: 30, t: 24, b: 24 },
    },
  };
}
