import { COLORS, type Figure, plain } from 'pintail/web';
import { quantiles } from '../science/statistics.ts';
import { clusterColor, type Selection } from '../selection.ts';
import { isLocated, type Located, nameOf } from '../stations.ts';
import { STATE_NAMES } from './base-map.ts';

const UNCLUSTERED = '#b4bfc6';
const MANY = 300;

/** A station's `customdata` is its WBAN id. */
export function stationMap(base: Figure['data'], { all, chosen, clusters }: Selection, framed: Located[]): Figure {
  const clusterOf = new Map(clusters.rows?.map(({ wban, cluster }) => [wban, cluster]));
  const [stations, rings] = [all.filter(isLocated), chosen.filter(isLocated)];
  const size = stations.length > MANY ? 6 : 11;
  const at = (some: Located[]): object => ({ x: some.map((s) => s.longitude), y: some.map((s) => s.latitude) });
  const colorOf = ({ wban }: Located): string => {
    const cluster = clusterOf.get(wban);
    return cluster === undefined ? (clusters.rows ? UNCLUSTERED : COLORS.accent) : clusterColor(cluster);
  };
  const describe = (station: Located): string => {
    const cluster = clusterOf.has(station.wban) ? ` · cluster ${clusterOf.get(station.wban)}` : '';
    return `<b>${plain(nameOf(station))}</b><br>WBAN ${plain(station.wban)}${cluster}`;
  };

  const [west, east] = frame(framed.map((station) => station.longitude));
  const [south, north] = frame(framed.map((station) => station.latitude));
  const scaleratio = 1 / Math.max(0.3, Math.cos((((south + north) / 2) * Math.PI) / 180));
  const undimmed = { unselected: { marker: { opacity: 1 } } };
  return {
    data: [
      ...base.filter(({ name }) => name !== STATE_NAMES || east - west < 30),
      {
        type: 'scatter',
        name: 'Chosen',
        mode: 'markers',
        ...at(rings),
        marker: { size: size + 7, color: '#fff', line: { color: COLORS.text, width: 2 } },
        ...undimmed,
        hoverinfo: 'skip',
      },
      {
        type: 'scatter',
        name: 'Stations',
        mode: 'markers',
        ...at(stations),
        customdata: stations.map(({ wban }) => wban),
        hovertext: stations.map(describe),
        hoverinfo: 'text',
        marker: { size, color: stations.map(colorOf), line: { color: '#fff', width: size / 10 } },
        ...undimmed,
      },
    ],
    layout: {
      xaxis: { visible: false, range: [west, east] },
      yaxis: { visible: false, range: [south, north], scaleanchor: 'x', scaleratio },
      margin: { l: 0, r: 0, t: 0, b: 0 },
      plot_bgcolor: '#dfebf1',
      showlegend: false,
      hovermode: 'closest',
      dragmode: 'pan',
      // Picking a station keeps the reader's zoom, and clears the outline of a lasso.
      uirevision: [west, south].join(),
      selectionrevision: rings.map(({ wban }) => wban).join(),
    },
  };
}

/** NOAA's lists include a few bases overseas, which would shrink the country to a corner. */
function frame(degrees: readonly number[]): [number, number] {
  const [low, high] = quantiles(degrees, degrees.length > MANY ? [0.02, 0.98] : [0, 1]);
  const [from, to] = [low ?? 0, high ?? 0];
  const margin = Math.max((to - from) * 0.12, 3 - (to - from) / 2);
  return [from - margin, to + margin];
}
