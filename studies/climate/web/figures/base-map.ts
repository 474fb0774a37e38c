import type { Feature, FeatureCollection, MultiPolygon, Polygon, Position } from 'geojson';
import { type Figure, plain } from 'pintail/web';
import { feature } from 'topojson-client';
import type { GeometryCollection, Topology } from 'topojson-specification';
import { extent, mean } from '../science/statistics.ts';

type Region = Feature<Polygon | MultiPolygon, { name: string }>;

/** Of the coarse world atlas. The states replace the first, and the second spans every longitude. */
const LEFT_OUT = ['United States of America', 'Antarctica'];

const DEGREES_PER_LETTER = 0.3;

export const STATE_NAMES = 'State names';

/** Land on plain axes of longitude and latitude, which fill any width and pan, zoom and lasso as any chart does. */
export function baseMap(states: Topology, countries: Topology): Figure['data'] {
  const unitedStates = regionsOf(states, 'states');
  const others = regionsOf(countries, 'countries').filter(({ properties }) => !LEFT_OUT.includes(properties.name));
  const labels = unitedStates.flatMap((state) => {
    const mainland = ringsOf(state).reduce((a, b) => (b.length > a.length ? b : a), []);
    const [across = [], up = []] = [0, 1].map((axis) => extent(mainland.map((point) => point[axis] ?? null)) ?? []);
    const { name } = state.properties;
    const hasRoom = Math.max(...across) - Math.min(...across) > name.length * DEGREES_PER_LETTER;
    return hasRoom ? { x: mean(across), y: mean(up), text: plain(name.toUpperCase()) } : [];
  });
  return [
    land(others, '#eef1f0'),
    land(unitedStates, '#fbfbf8'),
    {
      type: 'scatter',
      name: STATE_NAMES,
      mode: 'text',
      x: labels.map(({ x }) => x),
      y: labels.map(({ y }) => y),
      text: labels.map(({ text }) => text),
      textfont: { size: 10, color: '#9aa8b1' },
      hoverinfo: 'skip',
    },
  ];
}

function regionsOf(topology: Topology, name: string): Region[] {
  return (feature(topology, topology.objects[name] as GeometryCollection) as FeatureCollection).features as Region[];
}

/** A ring that crosses 180° would be drawn as a stripe round the world, so it goes on past 180° instead. */
function ringsOf({ geometry }: Region): Position[][] {
  const polygons = geometry.type === 'Polygon' ? [geometry.coordinates] : geometry.coordinates;
  return polygons.map(([outer = []]) => {
    const crosses = outer.some(([x = 0]) => x > 170) && outer.some(([x = 0]) => x < -170);
    return crosses ? outer.map(([x = 0, y = 0]) => [x < 0 ? x + 360 : x, y]) : outer;
  });
}

function land(regions: readonly Region[], fillcolor: string): Figure['data'][number] {
  const rings = regions.flatMap(ringsOf);
  const along = (axis: number): (number | null)[] =>
    rings.flatMap((ring) => [...ring.map((point) => point[axis] ?? null), null]);
  const line = { color: '#c3ced4', width: 0.8 };
  return {
    type: 'scatter',
    mode: 'lines',
    x: along(0),
    y: along(1),
    fill: 'toself',
    fillcolor,
    line,
    hoverinfo: 'skip',
  };
}
