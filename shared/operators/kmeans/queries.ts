/** The SQL of k-means. Stored points have the DOUBLE columns x0, x1 and so on. */
import type { Column } from '../../sql/column.ts';
import { double } from './grid.ts';
import type { Model, Point } from './pass.ts';

/** How many times a distinct point occurs. */
export const COPIES: Column = { name: 'copies', type: 'BIGINT' };

export function coordinates(features: readonly unknown[]): string[] {
  return features.map((_, index) => `x${index}`);
}

/** The number of a row's cluster, by the same arithmetic as `NearestCenter`. `values` are the row's features. */
export function clusterOf(values: readonly string[], { clusters, scales, unrolled }: Omit<Model, 'record'>): string {
  if (clusters.length === 0) return 'CAST(NULL AS INTEGER)';
  const point = values.map((value, axis) => (scales[axis] === 1 ? value : `${value} * ${double(scales[axis] ?? 1)}`));
  const centers = clusters.map(({ center }) => center.map((value, axis) => value * (scales[axis] ?? 1)));
  const distances = unrolled ? unrolledDistances(point, centers) : listedDistances(point, centers);
  // A lambda over a list of one stands for a local variable.
  const nearest = `list_transform([${distances}], lambda ds: list_position(ds, list_min(ds)))[1]`;
  // Inside a CASE, DuckDB would compute each difference twice. So the CASE only adds 0, or NULL if the row is no point.
  return `[${clusters.map(({ number }) => number).join(', ')}][${nearest} + CASE WHEN ${isPoint(values)} THEN 0 END]`;
}

export function isPoint(values: readonly string[]): string {
  return values.map((value) => `isfinite(${value})`).join(' AND ');
}

/** Squared distances, with a term for each feature of each centre. This is the quicker form for each row. */
function unrolledDistances(point: readonly string[], centers: readonly Point[]): string {
  return `[${centers.map((center) => squaredDistance(point, center.map(double))).join(', ')}]`;
}

/**
 * Distances to centres that are one literal, which is quick to bind however many they are. `array_distance` is avoided:
 * a compiler may fuse its multiplications and additions, which then round differently from those of `NearestCenter`.
 */
function listedDistances(point: readonly string[], centers: readonly Point[]): string {
  const xs = coordinates(point);
  const type = `STRUCT(${xs.map((x) => `${x} DOUBLE`)})`;
  const list = `CAST('[${centers.map((center) => `(${center})`)}]' AS ${type}[])`;
  const fieldsOf = (struct: string): string[] => xs.map((x) => `${struct}['${x}']`);
  const distances = `list_transform(${list}, lambda center: sqrt(${squaredDistance(fieldsOf('point'), fieldsOf('center'))}))`;
  // The features are read outside the lambdas, whose parameters would hide columns of the same names.
  return `list_transform([CAST(row(${point}) AS ${type})], lambda point: ${distances})[1]`;
}

function squaredDistance(a: readonly string[], b: readonly string[]): string {
  return a.map((value, axis) => `(${value} - ${b[axis]}) * (${value} - ${b[axis]})`).join(' + ');
}
