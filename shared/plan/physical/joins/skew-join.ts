/**
 * A shuffle join with a hot key. Once both sides are written, the sizes of their buckets are known. A bucket far above
 * the others is cut into slices, and each slice is joined with all of the other side's rows in that bucket.
 */
import { sumOf } from '../../../numbers.ts';
import type { Join } from '../../logical/relation.ts';
import { sharesFor } from '../../tuning.ts';
import type { Fragment } from '../fragment.ts';
import { bucketSizesOf, hotBuckets } from '../hot-buckets.ts';
import type { Planner } from '../planner.ts';
import { joinCopies, needsIds, readSide } from './copied-join.ts';
import { MAX_GRID_SLICES } from './grid-join.ts';
import { bothSides, OTHER, type Side, type Sides } from './join-sides.ts';
import { isNullAware, withNullAwareness } from './join-steps.ts';

/** A bucket is worth slicing from this many times a task's fair share. */
const MIN_SHARES = 1.5;

/** For each side that has hot buckets, how many slices each should be cut into. */
export type Skew = Readonly<Record<Side, Readonly<Record<number, number>> | undefined>>;

/** Undefined if there is none, or if it is too early to tell. A side that is not stored has no known sizes. */
export function findSkew(planner: Planner, join: Join, sides: Sides): Skew | undefined {
  const { left, right } = bothSides((side) => bucketSizesOf(planner, sides[side]));
  if (!left || !right) return undefined;
  const { tuning } = planner.plan;
  const total = sumOf([...left, ...right], (size) => size);
  const share = total / sharesFor(tuning, total);
  const hotAmong = (own: readonly number[]): Skew[Side] => {
    const hot = hotBuckets(tuning, own, share * MIN_SHARES).map(({ bucket, size }) => [
      bucket,
      Math.ceil(size / share),
    ]);
    return hot.length > 0 ? Object.fromEntries(hot) : undefined;
  };
  const skew = { left: hotAmong(left), right: isNullAware(join) ? undefined : hotAmong(right) };
  return skew.left || skew.right ? skew : undefined;
}

/** Both sides are hashed on the join's keys. Equal keys are not together in the result. */
export function skewJoin(planner: Planner, join: Join, sides: Sides, found: Skew): Fragment {
  // Every slice must meet the very same rows, which a side that each task computed for itself could not promise.
  const stored = bothSides((side) => planner.store(sides[side]));
  const resumed = bothSides((side) => planner.resume(stored[side]));
  const measured = findSkew(planner, join, resumed) ?? found;
  // An ASOF join picks the nearest of all right rows.
  const skew = join.asOf ? { ...measured, right: undefined } : measured;

  const ids = bothSides((side) => (skew[OTHER[side]] && needsIds(join, side) ? side : undefined));
  const rows = bothSides((side) =>
    readSide(stored[side], { mode: 'shuffle', hotBuckets: capped(skew, side) }, ids[side]),
  );
  const right = isNullAware(join) ? withNullAwareness(planner, resumed.right, join.mark) : rows.right;
  const numbered = bothSides((side) => ids[side] && rows[side]);
  return joinCopies(planner, join, { paired: { ...rows, right }, numbered, label: 'skew join' });
}

function capped(skew: Skew, side: Side): Skew[Side] {
  const [own, other] = [skew[side], skew[OTHER[side]]];
  if (!own || !other) return own;
  const counts = Object.entries(own).map(([bucket, slices]) => [
    bucket,
    bucket in other ? Math.min(slices, MAX_GRID_SLICES) : slices,
  ]);
  return Object.fromEntries(counts);
}
