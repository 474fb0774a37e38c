/** A measurement, or a gap. Gaps are left out of every statistic, and a statistic of nothing is a gap. */
export type Value = number | null;

export const present = (values: readonly Value[]): number[] => values.filter((value) => value !== null);

export function mean(values: readonly Value[]): Value {
  const known = present(values);
  return known.length > 0 ? known.reduce((sum, value) => sum + value, 0) / known.length : null;
}

export function extent(values: readonly Value[]): [min: number, max: number] | null {
  const known = present(values);
  if (known.length === 0) return null;
  return [known.reduce((a, b) => Math.min(a, b)), known.reduce((a, b) => Math.max(a, b))];
}

/** Interpolates between ranks, as SQL's `quantile_cont` does. */
export function quantiles(values: readonly Value[], fractions: readonly number[]): Value[] {
  const sorted = Float64Array.from(present(values)).sort();
  return fractions.map((fraction) => {
    const rank = fraction * (sorted.length - 1);
    const [below, above] = [sorted[Math.floor(rank)], sorted[Math.ceil(rank)]];
    return below === undefined || above === undefined ? null : below + (above - below) * (rank % 1);
  });
}

/** The sample standard deviation. */
export function deviation(values: readonly Value[]): Value {
  const known = present(values);
  const centre = mean(known);
  if (centre === null || known.length < 2) return null;
  return Math.sqrt(known.reduce((sum, value) => sum + (value - centre) ** 2, 0) / (known.length - 1));
}

/** The percentage of the known values that equal `wanted`. */
export function share(values: readonly Value[], wanted: number): Value {
  return mean(present(values).map((value) => (value === wanted ? 100 : 0)));
}

/** The direction of the mean unit vector, above 0° and up to 360°. A gap where the directions cancel out. */
export function meanAngle(degrees: readonly Value[]): Value {
  const radians = present(degrees).map((angle) => (angle * Math.PI) / 180);
  const [east, north] = [mean(radians.map(Math.sin)), mean(radians.map(Math.cos))];
  if (east === null || north === null || Math.hypot(east, north) < 1e-9) return null;
  return 360 - ((720 - Math.round((Math.atan2(east, north) * 180e6) / Math.PI) / 1e6) % 360);
}
