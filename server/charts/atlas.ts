import type { MultiPolygon, Polygon, Position } from 'geojson';
import { feature } from 'topojson-client';
import type { MapChart } from '../../shared/job/charts/chart.ts';
import type { Atlas } from '../api.ts';
import { assetText } from '../assets.ts';

interface AtlasSource {
  readonly layer: string;
  readonly credit: string;
  readonly omitted: readonly string[];
  /** Degrees east and north, by region. */
  readonly moved?: Readonly<Record<string, Position>>;
}

const CANARY_SHIFT = [5.4, 6.6];

const SOURCES: Readonly<Record<MapChart['atlas'], AtlasSource>> = {
  'es-provinces': {
    layer: 'provinces',
    credit: 'Borders: Instituto Geográfico Nacional (CC BY 4.0), with the Canary Islands moved closer.',
    // Gibraltar, which is no province.
    omitted: ['54'],
    moved: { 35: CANARY_SHIFT, 38: CANARY_SHIFT },
  },
  // The territories have no place in the projection.
  'us-states': { layer: 'states', credit: 'Borders: US Census Bureau.', omitted: ['60', '66', '69', '72', '78'] },
  'world-countries': { layer: 'countries', credit: 'Borders: Natural Earth.', omitted: [] },
};

export async function loadAtlas(name: MapChart['atlas']): Promise<Atlas> {
  const { layer, credit, omitted, moved } = SOURCES[name];
  const topology = JSON.parse(await assetText(`${name}.json`));
  const { features } = feature(topology, topology.objects[layer]) as unknown as Atlas['regions'];
  const regions = features
    .map((region) => ({ ...region, id: String(region.id ?? region.properties.name) }))
    .filter(({ id }) => !omitted.includes(id))
    .map((region) => ({ ...region, geometry: shift(region.geometry, moved?.[region.id] ?? []) }));
  return { credit, regions: { type: 'FeatureCollection', features: regions } };
}

/** Also rounds to about a hundred metres, to keep reports small. */
function shift(geometry: Polygon | MultiPolygon, by: Position): MultiPolygon {
  const move = (point: Position): Position => point.map((value, axis) => Number((value + (by[axis] ?? 0)).toFixed(3)));
  const polygons = geometry.type === 'Polygon' ? [geometry.coordinates] : geometry.coordinates;
  return { type: 'MultiPolygon', coordinates: polygons.map((rings) => rings.map((ring) => ring.map(move))) };
}
