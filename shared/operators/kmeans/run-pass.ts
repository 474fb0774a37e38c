/** Runs one pass over a task's points. DuckDB reads and hashes them, and distances and sums are taken here. */
import { quoteText } from '../../sql/quote.ts';
import { double, ExactSums, UNIT_GRID } from './grid.ts';
import { NearestCenter } from './nearest.ts';
import { compareDraws, type Draw, type Pass, type PassResult, type Scales } from './pass.ts';
import { COPIES } from './queries.ts';
import type { RowScanner } from './scan.ts';

interface Points {
  readonly scanner: RowScanner;
  /** A table's name, or a query in brackets. */
  readonly from: string;
  /** The names of the coordinates. */
  readonly xs: readonly string[];
}

type PassOf<Kind> = Extract<Pass, { kind: Kind }>;

/** Far more than the rounding of a rank, so that a point is only skipped when it clearly cannot be drawn. */
const RANK_MARGIN = 1e-9;

export function runPass(points: Points, pass: Pass): Promise<PassResult> {
  switch (pass.kind) {
    case 'profile':
      return profile(points);
    case 'spread':
      return spread(points, pass);
    case 'draw':
      return draw(points, pass);
    case 'weigh':
      return weigh(points, pass);
    case 'assign':
      return assign(points, pass);
  }
}

async function profile(points: Points): Promise<PassResult> {
  const minima = new Float64Array(3 * points.xs.length).fill(Number.MAX_VALUE);
  let count = 0;
  await scanPoints(points, [], (row) => {
    count++;
    for (let axis = 0, at = 0; axis < row.length; axis++, at += 3) {
      const value = row[axis] as number;
      if (value < (minima[at] as number)) minima[at] = value;
      if (-value < (minima[at + 1] as number)) minima[at + 1] = -value;
      if (value !== 0 && Math.abs(value) < (minima[at + 2] as number)) minima[at + 2] = Math.abs(value);
    }
  });
  return count > 0 ? { sums: { all: [String(count)] }, minima: [...minima] } : {};
}

async function spread(points: Points, { lows, ranges }: PassOf<'spread'>): Promise<PassResult> {
  const sums = new ExactSums(new Array(2 * lows.length).fill(UNIT_GRID));
  const values = new Float64Array(2 * lows.length);
  await scanPoints(points, [], (row) => {
    for (let axis = 0; axis < row.length; axis++) {
      const fraction = ((row[axis] as number) - (lows[axis] as number)) / (ranges[axis] || 1);
      values[2 * axis] = fraction;
      values[2 * axis + 1] = fraction * fraction;
    }
    sums.add(values);
  });
  return { sums: { all: sums.limbs() } };
}

/**
 * Weighted sampling without replacement (Efraimidis and Spirakis, 2006): a point's rank is an exponential random number
 * divided by its weight, here as a logarithm, and the lowest ranks win. The random number is a hash of the point.
 */
async function draw(points: Points, { scales, taken, count, salt }: PassOf<'draw'>): Promise<PassResult> {
  const hash = `hash(xor(hash(${points.xs.join(', ')}), hash(${quoteText(salt)})))`;
  const search = new NearestCenter(taken, scales, true);
  const scaled = new Float64Array(scales.length);
  let best: Draw[] = [];
  /** No rank above the logarithm of this can win any more. */
  let cutoff = Infinity;
  const keepBest = (): void => {
    best = best.sort(compareDraws).slice(0, count);
    cutoff = Math.exp((best[count - 1]?.rank ?? Infinity) + RANK_MARGIN);
  };

  await scanPoints(points, [`((${hash} >> 12) + 0.5e0) / ${double(2 ** 52)}`, COPIES.name], (row) => {
    const uniform = row[scaled.length] as number;
    const copies = row[scaled.length + 1] as number;
    // Since -ln(u) >= 1 - u, a point with a smaller squared distance loses. Nearly all do, at the first centres tried.
    const needed = (1 - uniform) / copies / cutoff;
    if (taken.length > 0) search.find(scale(row, scales, scaled), needed);
    const squared = taken.length > 0 ? search.squaredDistance : 1;
    if (squared === 0 || squared < needed) return;
    const rank = Math.log(-Math.log(uniform)) - Math.log(copies) - 2 * Math.log(Math.sqrt(squared));
    if (best.push({ rank, point: [...row.subarray(0, scaled.length)] }) >= 2 * count) keepBest();
  });
  keepBest();
  return { draws: { count, best } };
}

async function weigh(points: Points, { scales, candidates }: PassOf<'weigh'>): Promise<PassResult> {
  const search = new NearestCenter(candidates, scales, true);
  const scaled = new Float64Array(scales.length);
  const weights = new Float64Array(candidates.length);
  await scanPoints(points, [COPIES.name], (row) => {
    const nearest = search.find(scale(row, scales, scaled));
    weights[nearest] = (weights[nearest] as number) + (row[scaled.length] as number);
  });
  return { sums: Object.fromEntries(Array.from(weights, (weight, index) => [index, [String(weight)]])) };
}

async function assign(points: Points, { scales, centers, unrolled, grids }: PassOf<'assign'>): Promise<PassResult> {
  const restarts = centers.map((own) => ({
    search: new NearestCenter(own, scales, !unrolled),
    clusters: own.map(() => new ExactSums(grids)),
  }));
  const scaled = new Float64Array(scales.length);
  // The extra value is a place for the point's cost, which is summed with its coordinates.
  await scanPoints(points, [double(0)], (row) => {
    scale(row, scales, scaled);
    for (const { search, clusters } of restarts) {
      const cluster = clusters[search.find(scaled)] as ExactSums;
      row[scaled.length] = unrolled ? search.squaredDistance : square(Math.sqrt(search.squaredDistance));
      cluster.add(row);
    }
  });
  const groups = restarts.flatMap(({ clusters }, restart) =>
    clusters.flatMap((sums, center) =>
      sums.count > 0 ? [[`${restart}/${center}`, [String(sums.count), ...sums.limbs()]]] : [],
    ),
  );
  return { sums: Object.fromEntries(groups) };
}

/** A row holds the point's coordinates, and then the values of the SQL expressions `extras`. */
function scanPoints(
  { scanner, from, xs }: Points,
  extras: readonly string[],
  visit: (row: Float64Array) => void,
): Promise<void> {
  return scanner.scan(from, [...xs, ...extras], visit);
}

function scale(row: Float64Array, scales: Scales, into: Float64Array): Float64Array {
  for (let axis = 0; axis < into.length; axis++) into[axis] = (row[axis] as number) * (scales[axis] as number);
  return into;
}

function square(value: number): number {
  return value * value;
}
