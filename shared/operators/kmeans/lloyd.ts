/** One restart's step from its centres to the means of their points. */
import { type Grid, totalsOf } from './grid.ts';
import { comparePoints, type Model, type Point, squaredDistance } from './pass.ts';
import { type Candidates, farthest } from './starts.ts';

export interface Restart {
  /** For its next pass. */
  readonly centers: readonly Point[];
  /** Those that had points in its last pass. */
  readonly clusters: readonly Omit<Model['clusters'][number], 'number'>[];
  readonly iterations: Model['record']['iterations'];
  readonly converged: boolean;
}

export interface Ground {
  readonly candidates: Candidates;
  /** Of the cost, and then of each feature. */
  readonly grids: readonly Grid[];
  readonly points: number;
  readonly tolerance: number;
}

export function step(
  { candidates, grids, points, tolerance }: Ground,
  restart: Restart,
  sumsOf: (center: number) => readonly string[] | undefined,
): Restart {
  const found = restart.centers.map((center, index) => {
    const sums = sumsOf(index);
    if (!sums) return undefined;
    const size = Number(sums[0]);
    const [cost = 0, ...totals] = totalsOf(sums.slice(1), grids);
    return { center, size, cost, mean: totals.map((total) => total / size) };
  });
  const clusters = found.filter((cluster) => cluster !== undefined);

  // A centre without points moves to the candidate that is served worst. That is a point, so it has one next time.
  const occupied: Point[] = clusters.map(({ mean }) => mean);
  const centers = restart.centers.map((center, index) => {
    const mean = found[index]?.mean;
    const moved = mean ?? farthest(candidates, occupied) ?? center;
    if (!mean) occupied.push(moved);
    return moved;
  });

  const inertia = clusters.reduce((sum, { cost }) => sum + cost, 0);
  const moves = centers.map((center, i) => squaredDistance(center, restart.centers[i] as Point, candidates.scales));
  const shift = Math.sqrt(Math.max(...moves));
  return {
    centers,
    clusters: clusters.map(({ cost, ...cluster }) => cluster),
    iterations: [...restart.iterations, { inertia, shift }],
    converged: shift <= tolerance * Math.sqrt(inertia / points),
  };
}

export function bestOf(restarts: readonly Restart[]): Restart | undefined {
  const inertiaOf = ({ iterations }: Restart): number => iterations.at(-1)?.inertia ?? 0;
  return restarts.toSorted((a, b) => inertiaOf(a) - inertiaOf(b))[0];
}

/** The largest is 0, so that the numbers say nothing of the order in which the centres were drawn. */
export function numbered(clusters: Restart['clusters']): Model['clusters'] {
  const ranked = clusters.toSorted((a, b) => b.size - a.size || comparePoints(a.mean, b.mean));
  return clusters.map((cluster) => ({ ...cluster, number: ranked.indexOf(cluster) }));
}
