import type { Layout, LayoutAxis } from 'plotly.js';

/** The same colours as styles/base.css, for what Plotly draws. */
export const COLORS = {
  text: '#17232b',
  muted: '#5a6b76',
  line: '#dde4e8',
  grid: '#edf1f3',
  land: '#eef1f3',
  accent: '#0e7c86',
  warning: '#d98a0b',
  danger: '#c2372f',
} as const;

export const SERIES_COLORS = [
  '#0e7c86',
  '#e2762d',
  '#5b5fc7',
  '#c43d75',
  '#5c9e31',
  '#c9a00a',
  '#3d9be0',
  '#8a5a44',
  '#9a4fc0',
  '#66757f',
];

const axis: Partial<LayoutAxis> = {
  automargin: true,
  gridcolor: COLORS.grid,
  linecolor: COLORS.line,
  zerolinecolor: COLORS.line,
  tickfont: { color: COLORS.muted },
  title: { standoff: 10, font: { size: 12, color: COLORS.muted } },
};

/** As a template, it applies to every axis of a figure and yields to whatever the figure says. */
export const TEMPLATE: { layout: Partial<Layout> } = {
  layout: {
    font: { family: 'system-ui, -apple-system, "Segoe UI", Roboto, sans-serif', size: 12, color: COLORS.text },
    colorway: SERIES_COLORS,
    paper_bgcolor: '#fff',
    plot_bgcolor: '#fff',
    margin: { l: 8, r: 16, t: 28, b: 8 },
    xaxis: axis,
    yaxis: axis,
    legend: { orientation: 'h', x: 0, y: 1, yanchor: 'bottom' },
    hoverlabel: { bgcolor: COLORS.text, bordercolor: COLORS.text, font: { color: '#fff' }, align: 'left' },
    modebar: { bgcolor: 'rgba(255,255,255,0.85)', color: '#9aa8b1', activecolor: COLORS.accent },
    geo: { visible: false },
  },
};
