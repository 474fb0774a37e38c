/**
 * K-means as a sequence of passes over the points: k-means|| (Bahmani and others, 2012), then Lloyd's iterations.
 * It does no I/O: it yields each pass and is sent the result, whether one task ran the pass or a stage of many.
 */
import { PintailError } from '../../errors.ts';
import type { ClusteringRecord } from '../../protocol/record.ts';
import { gridFor, totalsOf, UNIT_GRID } from './grid.ts';
import { bestOf, numbered, type Restart, step } from './lloyd.ts';
import type { Model, Pass, PassResult, Point, Scales, Settings } from './pass.ts';
import { type Candidates, chooseStarts } from './starts.ts';

const DRAWING_ROUNDS = 4;
/** The passes before the first iteration: the draws, and one each for ranges, deviations and weights. */
export const MAX_SEEDING_PASSES = DRAWING_ROUNDS + 3;
/** Squares of distances must stay finite. */
const LARGEST_VALUE = 1e100;
/** Below this many points, sums keep every bit. Above it they keep 32 of the smallest value, which saves a limb. */
const FEW_POINTS = 1e6;
/** By default there are as many restarts as keep a pass below this many subtractions. */
const RESTARTS = { steps: 1e7, max: 24 };
/** With more centres × features, unrolled SQL would take longer to bind than it saves. */
const MAX_UNROLLED_TERMS = 256;

export interface NextPass {
  readonly pass: Pass;
  readonly label: string;
  /** The progress so far, for the run record. */
  readonly record?: ClusteringRecord;
}

type Passes<Result> = Generator<NextPass, Result, PassResult>;

/** The planner replays the passes on every turn, and choosing the starts is the one step that is slow to repeat. */
const knownStarts = new WeakMap<PassResult, Point[][]>();

export function restartsFor({ restarts, k, features }: Settings, points: number): number {
  const affordable = Math.floor(RESTARTS.steps / (points * k * features.length));
  return restarts ?? Math.min(Math.max(affordable, 1), RESTARTS.max);
}

export function* passesOf(settings: Settings): Passes<Model> {
  const { table, maxIterations, tolerance } = settings;
  const { points, lows, highs, smallest } = profileOf(settings, yield { pass: { kind: 'profile' }, label: 'profile' });
  if (points === 0)
    return {
      scales: [],
      clusters: [],
      unrolled: false,
      record: { table, points, restarts: 0, iterations: [], converged: true },
    };

  const ranges = highs.map((high, index) => high - (lows[index] as number));
  // A constant feature is left out, since its mean could differ from it by a rounding.
  const scales = settings.standardize ? yield* standardize(points, lows, ranges) : ranges.map(Math.sign);
  const { candidates, starts } = yield* seed(settings, scales, restartsFor(settings, points));

  const grids = highs.map((high, index) =>
    gridFor(Math.max(high, -(lows[index] as number)), smallest[index] as number, points < FEW_POINTS ? 53 : 32),
  );
  const diagonal = ranges.reduce((sum, range, index) => sum + (range * (scales[index] as number)) ** 2, 0);
  const costGrid = { ...gridFor(diagonal, 0, 0), limbs: Math.min(2 * Math.max(...grids.map((grid) => grid.limbs)), 8) };
  const context = { candidates, grids: [...grids, costGrid], points, tolerance };
  const unrolled = starts.length === 1 && settings.k * scales.length <= MAX_UNROLLED_TERMS;

  let restarts = starts.map((centers): Restart => ({ centers, clusters: [], iterations: [], converged: false }));
  const recordOf = (converged: boolean): ClusteringRecord => ({
    table,
    points,
    restarts: restarts.length,
    iterations: bestOf(restarts)?.iterations ?? [],
    converged,
  });
  for (let iteration = 1; iteration <= maxIterations; iteration++) {
    const moving = restarts.filter((restart) => !restart.converged);
    if (moving.length === 0) break;
    const pass: Pass = {
      kind: 'assign',
      scales,
      unrolled,
      centers: moving.map(({ centers }) => centers),
      grids: context.grids,
    };
    const { sums } = yield { pass, label: `iteration ${iteration}`, record: recordOf(false) };
    restarts = restarts.map((restart) =>
      restart.converged ? restart : step(context, restart, (center) => sums?.[`${moving.indexOf(restart)}/${center}`]),
    );
  }
  const best = bestOf(restarts) as Restart;
  return { scales, unrolled, clusters: numbered(best.clusters), record: recordOf(best.converged) };
}

interface Profile {
  readonly points: number;
  readonly lows: Point;
  readonly highs: Point;
  readonly smallest: Point;
}

function profileOf({ table, features }: Settings, { sums, minima = [] }: PassResult): Profile {
  const every = (offset: number): number[] => minima.filter((_, index) => index % 3 === offset);
  const huge = minima.findIndex((value, index) => index % 3 < 2 && Math.abs(value) > LARGEST_VALUE);
  if (huge >= 0) {
    throw new PintailError(
      `Table ${table}: the feature "${features[Math.floor(huge / 3)]}" has a value beyond ±${LARGEST_VALUE}. Filter it out, or scale it down.`,
    );
  }
  return {
    points: Number(sums?.all?.[0] ?? 0),
    lows: every(0),
    highs: every(1).map((value) => -value),
    smallest: every(2),
  };
}

function* standardize(points: number, lows: Point, ranges: Point): Passes<Scales> {
  const { sums } = yield { pass: { kind: 'spread', lows, ranges }, label: 'standard deviations' };
  const means = totalsOf(sums?.all ?? [], new Array(2 * ranges.length).fill(UNIT_GRID)).map((sum) => sum / points);
  return ranges.map((range, index) => {
    const scale = 1 / (range * Math.sqrt((means[2 * index + 1] as number) - (means[2 * index] as number) ** 2));
    return Number.isFinite(scale) ? scale : 0;
  });
}

function* seed(
  settings: Settings,
  scales: Scales,
  restarts: number,
): Passes<{ candidates: Candidates; starts: Point[][] }> {
  const points: Point[] = [];
  for (let round = 1; round <= DRAWING_ROUNDS; round++) {
    // Restarts share the candidates, and need more of them to differ from each other.
    const count = (round === 1 ? 1 : 2) * settings.k + 2 * (restarts - 1);
    const pass: Pass = { kind: 'draw', scales, taken: [...points], count, salt: `${settings.seed}/${round}` };
    const drawn = (yield { pass, label: `draw candidates ${round}` }).draws?.best ?? [];
    points.push(...drawn.map(({ point }) => point));
    if (drawn.length < count) break;
  }
  const result = yield { pass: { kind: 'weigh', scales, candidates: points }, label: 'weigh candidates' };
  const candidates = { points, scales, weights: points.map((_, index) => Number(result.sums?.[index]?.[0] ?? 0)) };
  const starts = knownStarts.get(result) ?? chooseStarts(candidates, settings, restarts);
  knownStarts.set(result, starts);
  return { candidates, starts };
}
