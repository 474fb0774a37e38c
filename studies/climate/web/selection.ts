import { SERIES_COLORS, setQuery } from 'pintail/web';
import type { ClusterMember, Station } from '../api.ts';
import { useFlag, useNumber, wholeFrom } from './query-state.ts';
import { nameOf } from './stations.ts';
import type { Asked } from './use-answer.ts';

export const MAX_K = 20;
const DEFAULT_K = 5;

export function useClustering(): { on: boolean; k: number; location: boolean } {
  const [[on], [k], [location]] = [
    useFlag('clustering'),
    useNumber('k', DEFAULT_K, wholeFrom(1, MAX_K)),
    useFlag('location'),
  ];
  return { on, k, location };
}

/** What the address says is chosen, once the data set's stations and any clusters are known. */
export interface Selection {
  readonly all: readonly Station[];
  readonly chosen: readonly Station[];
  /** Set when the stations were chosen as a cluster. */
  readonly cluster: number | undefined;
  readonly clusters: Asked<ClusterMember>;
}

export function chosenIn(query: URLSearchParams, all: readonly Station[], clusters: Asked<ClusterMember>): Selection {
  const cluster = query.get('clustering') === 'true' && query.get('cluster') ? Number(query.get('cluster')) : undefined;
  // Where there is only one station, there is nothing to choose.
  const listed = query.get('stations')?.split(',') ?? (all.length === 1 ? all.map(({ wban }) => wban) : []);
  const members = clusters.rows?.filter((member) => member.cluster === cluster).map(({ wban }) => wban);
  const wbans = new Set(cluster === undefined ? listed : members);
  return { all, chosen: all.filter(({ wban }) => wbans.has(wban)), cluster, clusters };
}

export function chooseStations(wbans: readonly string[]): void {
  setQuery({ stations: [...new Set(wbans)].sort().join(',') || null, cluster: null });
}

export function toggleStation({ chosen }: Selection, wban: string): void {
  const others = chosen.map((station) => station.wban).filter((other) => other !== wban);
  chooseStations(others.length < chosen.length ? others : [...others, wban]);
}

export function chooseCluster(cluster: number): void {
  setQuery({ cluster, stations: null });
}

export function titleOf({ chosen, cluster }: Selection): string | undefined {
  if (chosen.length === 0) return undefined;
  if (cluster !== undefined) return `Cluster ${cluster}`;
  return chosen.length <= 2 ? chosen.map(nameOf).join(' and ') : `${chosen.length} stations`;
}

/** Past the theme's colours, hues a golden angle apart. */
export const clusterColor = (cluster: number): string =>
  SERIES_COLORS.slice(0, -1)[cluster] ?? `hsl(${Math.round(cluster * 137.5) % 360}, 60%, ${cluster % 2 ? 32 : 62}%)`;
