/** The last step of k-means||: clusters the few weighted candidates, in memory, to find where to start. */
import { createHash } from 'node:crypto';
import { type Point, type Scales, type Settings, squaredDistance } from './pass.ts';

/** Each restart takes the best of a few tries. They share this many, or fewer if those would exceed `MAX_STEPS`. */
const MAX_TRIES = 8;
/** Subtractions, over all tries. */
const MAX_STEPS = 1e8;
const REFINING_ROUNDS = 10;

export interface Candidates {
  readonly points: readonly Point[];
  readonly weights: readonly number[];
  readonly scales: Scales;
}

/** The first centres of each restart. */
export function chooseStarts(candidates: Candidates, { k, seed }: Settings, restarts: number): Point[][] {
  const random = randomNumbers(seed);
  const steps = candidates.points.length * k * candidates.scales.length * 2 * REFINING_ROUNDS;
  const tries = Math.max(1, Math.floor(Math.min(MAX_TRIES, MAX_STEPS / steps) / restarts));
  return Array.from({ length: restarts }, () => {
    const tried = Array.from({ length: tries }, () => refine(candidates, kMeansPlusPlus(candidates, k, random)));
    return tried.reduce((best, other) => (other.cost < best.cost ? other : best)).centers;
  });
}

/** The candidate that is farthest from all of `centers`, or undefined if every candidate is itself a centre. */
export function farthest({ points, scales }: Candidates, centers: readonly Point[]): Point | undefined {
  const distances = points.map((point) => nearest(point, centers, scales).distance);
  const largest = Math.max(...distances);
  return largest > 0 ? points[distances.indexOf(largest)] : undefined;
}

/** Greedy k-means++: each centre is the best of a few that are drawn by weight and squared distance. */
function kMeansPlusPlus({ points, weights, scales }: Candidates, k: number, random: () => number): Point[] {
  const draw = (chances: readonly number[]): Point => {
    let left = random() * sum(chances);
    const index = chances.findIndex((chance) => {
      left -= chance;
      return left < 0;
    });
    return points[index < 0 ? chances.findLastIndex((chance) => chance > 0) : index] as Point;
  };
  const costsWith = (center: Point, before: readonly number[] = []): number[] =>
    points.map((point, i) =>
      Math.min(before[i] ?? Infinity, (weights[i] ?? 0) * squaredDistance(point, center, scales)),
    );

  const centers = [draw(weights)];
  let costs = costsWith(centers[0] as Point);
  while (centers.length < k && sum(costs) > 0) {
    const trials = Array.from({ length: 2 + Math.floor(Math.log(k)) }, () => draw(costs));
    const best = trials
      .map((center) => ({ center, costs: costsWith(center, costs) }))
      .reduce((a, b) => (sum(b.costs) < sum(a.costs) ? b : a));
    centers.push(best.center);
    costs = best.costs;
  }
  return centers;
}

/** Lloyd's iterations over the candidates, which cost next to nothing and save some over the points. */
function refine({ points, weights, scales }: Candidates, start: Point[]): { centers: Point[]; cost: number } {
  let centers = start;
  let cost = Infinity;
  for (let round = 0; round < REFINING_ROUNDS; round++) {
    const found = points.map((point, i) => ({ point, weight: weights[i] ?? 0, ...nearest(point, centers, scales) }));
    const before = cost;
    cost = sum(found.map(({ weight, distance }) => weight * distance));
    if (cost >= before) break;
    centers = centers.map((center, own) => {
      const members = found.filter(({ index }) => index === own);
      const total = sum(members.map(({ weight }) => weight));
      const moved = (value: number, axis: number): number =>
        value + sum(members.map(({ point, weight }) => weight * ((point[axis] as number) - value))) / total;
      return total > 0 ? center.map(moved) : center;
    });
  }
  return { centers, cost };
}

function nearest(point: Point, centers: readonly Point[], scales: Scales): { index: number; distance: number } {
  const best = { index: 0, distance: Infinity };
  for (let index = 0; index < centers.length; index++) {
    const distance = squaredDistance(point, centers[index] as Point, scales);
    if (distance < best.distance) [best.index, best.distance] = [index, distance];
  }
  return best;
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** Seeded numbers from 0 to 1. Few are needed, so a hash of the seed and a counter is quick enough. */
function randomNumbers(seed: number): () => number {
  let count = 0;
  return () => createHash('sha256').update(`${seed}/${count++}`).digest().readUIntBE(0, 6) / 2 ** 48;
}
