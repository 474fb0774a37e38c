/** Lloyd's update step for one restart: each centre moves to the mean of its points. */
import { type Grid, totalsOf } from './grid.ts';
import { comparePoints, type Model, type Point, squaredDistance } from './pass.ts';
import { type Candidates, farthest } from './starts.ts';

export interface Restart {
  /** The centres that its next pass assigns points to. */
  readonly centers: readonly Point[];
  /** The clusters that had points in its last pass. */
  readonly clusters: readonly Omit<Model['clusters'][number], 'number'>[];
  readonly iterations: Model['record']['iterations'];
  readonly converged: boolean;
}

export interface StepContext {
  readonly candidates: Candidates;
  /** Of each feature, and then of the cost. */
  readonly grids: readonly Grid[];
  readonly points: number;
  readonly tolerance: number;
}

export function step(
  { candidates, grids, points, tolerance }: StepContext,
  restart: Restart,
  sumsOf: (center: number) => readonly string[] | undefined,
): Restart {
  const found = restart.centers.map((center, index) => {
    const sums = sumsOf(index);
    if (!sums) return undefined;
    const size = Number(sums[0]);
    const totals = totalsOf(sums.slice(1), grids);
    const cost = totals.pop() ?? 0;
    return { center, size, cost, mean: totals.map((total) => total / size) };
  });
  const clusters = found.filter((cluster) => cluster !== undefined);

  // A centre without points moves to the candidate farthest from any centre. A candidate is a real point, so the
  // cluster is not empty after the next pass.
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

/** Numbers the clusters by size, the largest as 0, so that the numbers say nothing of the order in which the centres were drawn. */
export function numbered(clusters: Restart['clusters']): Model['clusters'] {
  const ranked = clusters.toSorted((a, b) => b.size - a.size || comparePoints(a.mean, b.mean));
  return clusters.map((cluster) => ({ ...cluster, number: ranked.indexOf(cluster) }));
}
