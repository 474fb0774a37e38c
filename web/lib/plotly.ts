import type * as Plotly from 'plotly.js';

declare global {
  interface Window {
    Plotly?: typeof Plotly;
    PlotlyGeoAssets?: { topojson: object };
  }
}

const NOTHING = { type: 'GeometryCollection', geometries: [] };
const LAYERS = ['coastlines', 'land', 'ocean', 'lakes', 'rivers', 'countries', 'subunits'];
const BLANK_MAP = { type: 'Topology', arcs: [], objects: Object.fromEntries(LAYERS.map((name) => [name, NOTHING])) };

// Plotly fetches from its CDN any base map that is not in this cache, even one that it will not draw.
window.PlotlyGeoAssets = { topojson: new Proxy({}, { get: () => BLANK_MAP }) };

let loading: Promise<typeof Plotly> | undefined;

/** Plotly is large, so only a page that draws loads it. A report has it built in. */
export function loadPlotly(): Promise<typeof Plotly> {
  loading ??= new Promise((resolve, reject) => {
    if (window.Plotly) return resolve(window.Plotly);
    const script = Object.assign(document.createElement('script'), { src: '/assets/plotly.js' });
    script.onload = () => resolve(window.Plotly as typeof Plotly);
    script.onerror = () => {
      loading = undefined;
      reject(new Error('The chart library could not be loaded. Is `pintail ui` still running?'));
    };
    document.head.append(script);
  });
  return loading;
}

/** Plotly reads tags, entities and `%{...}` in every label. Pass it no text from data but through this. */
export function plain(text: unknown): string {
  return String(text).replace(/[&<>]|%(?=\{)/g, (character) => `&#${character.charCodeAt(0)};`);
}
