/** Finds the buckets of a finished shuffle that are far larger than the others. */
import type { Tuning } from '../plan.ts';
import { type Fragment, isStored } from './fragment.ts';
import type { Planner } from './planner.ts';
import { stagesReadBy } from './step.ts';

const TIMES_MEDIAN = 3;

/** Undefined until its stages have finished. Empty if the rows are not stored. */
export function bucketSizesOf(planner: Planner, rows: Fragment): readonly number[] | undefined {
  return isStored(rows) ? planner.statisticsOf({ stages: rows.branches.flatMap(stagesReadBy) })?.bucketSizes : [];
}

export function hotBuckets(
  { buckets }: Tuning,
  sizes: readonly number[],
  minSize: number,
): { bucket: number; size: number }[] {
  const all = Array.from({ length: buckets }, (_, bucket) => sizes[bucket] ?? 0);
  const median = all.toSorted((a, b) => a - b)[(buckets - 1) >> 1] ?? 0;
  return all.flatMap((size, bucket) => (size > Math.max(median * TIMES_MEDIAN, minSize) ? { bucket, size } : []));
}
