/** A pass is one scan of the points. It and its result are plain data, and the result is the same for any split. */
import type { KMeansTable } from '../../job/kmeans.ts';
import type { ClusteringRecord } from '../../protocol/record.ts';
import type { Grid } from './grid.ts';

export type Point = readonly number[];

export type Settings = Pick<KMeansTable, 'k' | 'seed' | 'standardize' | 'restarts' | 'maxIterations' | 'tolerance'> & {
  readonly table: string;
  readonly features: readonly string[];
};

/** What each feature is multiplied by before distances are taken. */
export type Scales = readonly number[];

export type Pass =
  /** The number of points, and each feature's range and smallest magnitude. */
  | { readonly kind: 'profile' }
  /** Sums and sums of squares of the features, each as a fraction of its range. */
  | { readonly kind: 'spread'; readonly lows: Point; readonly ranges: Point }
  /** Draws distinct points, each with a chance in proportion to its copies and its squared distance from `taken`. */
  | {
      readonly kind: 'draw';
      readonly scales: Scales;
      readonly taken: readonly Point[];
      readonly count: number;
      readonly salt: string;
    }
  /** How many points are nearest to each candidate. */
  | { readonly kind: 'weigh'; readonly scales: Scales; readonly candidates: readonly Point[] }
  /** For each restart's centres: the number, sum and cost (squared distance) of the points nearest to each. */
  | {
      readonly kind: 'assign';
      readonly scales: Scales;
      readonly centers: readonly (readonly Point[])[];
      readonly unrolled: boolean;
      /** Of each feature, and then of the cost. */
      readonly grids: readonly Grid[];
    };

/** What a stage does in place of writing its rows. `whole` makes every pass in one task. */
export interface KMeansWork {
  readonly settings: Settings;
  readonly pass: Pass | { readonly kind: 'whole' };
}

/** A task's partial aggregate, or that of several tasks once merged. */
export interface PassResult {
  /** Whole numbers, as text, by group: `all`, a candidate's index, or `restart/centre`. */
  readonly sums?: Readonly<Record<string, readonly string[]>>;
  /** For each feature: its minimum, its negated maximum, and its smallest magnitude other than 0. */
  readonly minima?: readonly number[];
  /** The `count` points of lowest rank. */
  readonly draws?: { readonly count: number; readonly best: readonly Draw[] };
  /** Only from a `whole` pass. */
  readonly model?: Model;
}

export interface Draw {
  readonly rank: number;
  readonly point: Point;
}

export interface Model {
  readonly scales: Scales;
  /** Whether rows are labelled by unrolled SQL, which compares squared distances. The other form compares their roots. */
  readonly unrolled: boolean;
  /** A point belongs to the first cluster whose `center` is nearest. `mean` is the mean of the cluster's points. */
  readonly clusters: readonly {
    readonly number: number;
    readonly center: Point;
    readonly mean: Point;
    readonly size: number;
  }[];
  readonly record: ClusteringRecord;
}

/** Whether the pass reads each distinct point once, with the number of its copies. */
export function readsDistinct({ kind }: KMeansWork['pass']): boolean {
  return kind === 'draw' || kind === 'weigh';
}

/** Exact, and so the same in any order. */
export function mergePassResults(a: PassResult, b: PassResult): PassResult {
  const sums = { ...a.sums };
  for (const [group, values] of Object.entries(b.sums ?? {})) {
    sums[group] = values.map((value, index) => String(BigInt(value) + BigInt(sums[group]?.[index] ?? 0)));
  }
  const minima = a.minima?.map((value, index) => Math.min(value, b.minima?.[index] ?? value)) ?? b.minima;
  const count = (a.draws ?? b.draws)?.count;
  const best = [...(a.draws?.best ?? []), ...(b.draws?.best ?? [])].sort(compareDraws).slice(0, count);
  return { sums, minima, draws: count === undefined ? undefined : { count, best }, model: a.model ?? b.model };
}

export function compareDraws(a: Draw, b: Draw): number {
  return a.rank - b.rank || comparePoints(a.point, b.point);
}

export function comparePoints(a: Point, b: Point): number {
  return a.map((value, index) => value - (b[index] as number)).find((difference) => difference !== 0) ?? 0;
}

export function squaredDistance(a: Point, b: Point, scales: Scales): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) {
    const difference = ((a[index] as number) - (b[index] as number)) * (scales[index] as number);
    sum += difference * difference;
  }
  return sum;
}
