/** One reading of the points, and what it finds. Both are plain data, and no split of the points changes the second. */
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
  /** Sums and sums of squares of the features, each taken as a share of its range. */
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
  /** For each restart's centres: the number, cost and sum of the points that are nearest to each. */
  | {
      readonly kind: 'assign';
      readonly scales: Scales;
      readonly centers: readonly (readonly Point[])[];
      readonly unrolled: boolean;
      readonly costGrid: Grid;
      readonly grids: readonly Grid[];
    };

/** What a stage does in place of writing its rows. `whole` makes every pass in one task. */
export interface KMeansWork {
  readonly settings: Settings;
  readonly pass: Pass | { readonly kind: 'whole' };
}

export interface Tally {
  /** Whole numbers, as text, by group. */
  readonly sums?: Readonly<Record<string, readonly string[]>>;
  readonly least?: readonly number[];
  /** The `count` points of lowest rank. */
  readonly draws?: { readonly count: number; readonly best: readonly Draw[] };
  readonly model?: Model;
}

export interface Draw {
  readonly rank: number;
  readonly point: Point;
}

export interface Model {
  readonly scales: Scales;
  /** Which of the two forms of SQL measured distances. They may round a near tie differently. */
  readonly unrolled: boolean;
  /** A point belongs to the first cluster whose `center` is nearest. `mean` is that of the points that do. */
  readonly clusters: readonly {
    readonly number: number;
    readonly center: Point;
    readonly mean: Point;
    readonly size: number;
  }[];
  readonly record: ClusteringRecord;
}

/** Whether it reads each distinct point once, with the number of its copies. */
export function readsDistinct({ kind }: KMeansWork['pass']): boolean {
  return kind === 'draw' || kind === 'weigh';
}

/** Exact, and so the same in any order. */
export function mergeTallies(a: Tally, b: Tally): Tally {
  const sums = { ...a.sums };
  for (const [group, values] of Object.entries(b.sums ?? {})) {
    sums[group] = values.map((value, index) => String(BigInt(value) + BigInt(sums[group]?.[index] ?? 0)));
  }
  const least = a.least?.map((value, index) => Math.min(value, b.least?.[index] ?? value)) ?? b.least;
  const count = (a.draws ?? b.draws)?.count;
  const best = [...(a.draws?.best ?? []), ...(b.draws?.best ?? [])]
    .sort((x, y) => x.rank - y.rank || comparePoints(x.point, y.point))
    .slice(0, count);
  return { sums, least, draws: count === undefined ? undefined : { count, best }, model: a.model ?? b.model };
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
