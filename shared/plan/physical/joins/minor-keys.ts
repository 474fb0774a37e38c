/**
 * A minor key has a handful of values, such as the kind of a reading beside its station and day. It adds nothing to the
 * spread of a shuffle. Left out of the hash, it keeps neighbouring rows together, and they compress to half the bytes.
 */

import type { Equality, Join } from '../../logical/relation.ts';
import { memberOf } from '../../optimizer/cardinality.ts';
import type { Planner } from '../planner.ts';

/** So a hot key gets at most this many times hotter. */
const MAX_MINOR_VALUES = 16;
/** What one of the other keys must have, to fill the buckets evenly by itself. */
const MIN_VALUES_PER_BUCKET = 64;

/** Any of a join's equalities bring its matches together, so a wrong estimate costs only time. */
export function withoutMinorKey(
  { estimator, plan }: Planner,
  join: Join,
  equalities: readonly Equality[],
): readonly Equality[] {
  // An incremental run must hash as the last one did, whatever its sample shows.
  if (plan.tuning.incremental || join.asOf || join.mark) return equalities;
  const onBothSides = (key: Equality, holds: (values: number) => boolean): boolean =>
    (['left', 'right'] as const).every((side) =>
      holds(memberOf(estimator.estimate(join[side]), key[side].value).values ?? 0),
    );
  // A sample with a single value may come from one stretch of a sorted column.
  const minor = equalities.find((key) => onBothSides(key, (values) => values >= 2 && values <= MAX_MINOR_VALUES));
  const enough = MIN_VALUES_PER_BUCKET * plan.tuning.buckets;
  const spreads = equalities.some((key) => onBothSides(key, (values) => values >= enough));
  return spreads ? equalities.filter((key) => key !== minor) : equalities;
}
