/** Joins two sides by hashing both on the same keys. A side that is hashed on them already stays where it is. */

import type { Equality, Join } from '../../logical/relation.ts';
import type { Distribution, HashKey } from '../distribution.ts';
import { ANYWHERE, hashKeyOf, sameHashing } from '../distribution.ts';
import type { Fragment } from '../fragment.ts';
import type { Planner } from '../planner.ts';
import { asOfJoin } from './asof-join.ts';
import { bandJoin } from './band-join.ts';
import { gridJoin } from './grid-join.ts';
import type { Side, Sides } from './join-sides.ts';
import { bothSides, OTHER } from './join-sides.ts';
import { isNullAware, joinSteps, withNullAwareness } from './join-steps.ts';
import { withoutMinorKey } from './minor-keys.ts';
import { findSkew, skewJoin } from './skew-join.ts';

/** `after` are the stages whose sizes have led to this choice. */
export function shuffleJoin(
  planner: Planner,
  join: Join,
  sides: Sides,
  keys: readonly Equality[],
  after: readonly string[],
): Fragment {
  if (keys.length === 0) return joinWithoutKeys(planner, join, sides, after);
  const placed = bothSides((side) =>
    isInPlace(sides[side], side, keys)
      ? sides[side]
      : planner.shuffle(sides[side], hashKeys(keys, side), after, sides[OTHER[side]]),
  );
  const skew = findSkew(planner, join, placed);
  const ranged = join.asOf && skew?.right && asOfJoin(planner, join, placed, keys, after);
  if (ranged) return ranged;
  if (skew) return skewJoin(planner, join, placed, skew);
  const right = isNullAware(join) ? withNullAwareness(planner, placed.right, join.mark) : placed.right;
  return joinSteps(join, { ...placed, right }, afterShuffle(join, keys), 'shuffle join');
}

function joinWithoutKeys(planner: Planner, join: Join, sides: Sides, after: readonly string[]): Fragment {
  if (!join.asOf) return bandJoin(planner, join, sides, after) ?? gridJoin(planner, join, sides, after);
  const ranged = asOfJoin(planner, join, sides, [], after);
  if (ranged) return ranged;
  const reason = 'an ASOF join has no equality, and cannot be cut into ranges of time';
  const gathered = bothSides((side) => planner.gather(sides[side], reason, after));
  return joinSteps(join, gathered, gathered.left.distribution, 'join');
}

/** If a side is hashed on some of the equalities, the other side follows it. */
export function shuffleKeys(
  planner: Planner,
  join: Join,
  sides: Sides,
  equalities: readonly Equality[],
  large: Side,
): readonly Equality[] {
  return (
    alignment(sides[large], large, equalities) ??
    alignment(sides[OTHER[large]], OTHER[large], equalities) ??
    withoutMinorKey(planner, join, equalities)
  );
}

export function hashKeys(equalities: readonly Equality[], side: Side): HashKey[] {
  return equalities.map((equality) => hashKeyOf(equality[side]));
}

export function isInPlace({ distribution }: Fragment, side: Side, equalities: readonly Equality[]): boolean {
  const keys = hashKeys(equalities, side);
  if (distribution.kind !== 'hashed' || distribution.keys.length !== keys.length) return false;
  return distribution.keys.every((key, index) => keys[index] && sameHashing(key, keys[index]));
}

/** The equalities that the fragment is hashed on, in the order of its keys, if they account for all of them. */
function alignment({ distribution }: Fragment, side: Side, equalities: readonly Equality[]): Equality[] | undefined {
  if (distribution.kind !== 'hashed') return undefined;
  const matched = distribution.keys.flatMap(
    (key) => equalities.find((equality) => sameHashing(key, hashKeyOf(equality[side]))) ?? [],
  );
  return matched.length === distribution.keys.length ? matched : undefined;
}

/** A side that may be padded with NULLs says nothing about where its rows are. */
function afterShuffle({ type }: Join, equalities: readonly Equality[]): Distribution {
  if (type === 'full') return ANYWHERE;
  const keys = equalities.map((equality) => {
    const key = hashKeyOf(equality[type === 'right' ? 'right' : 'left']);
    return type === 'inner' ? { ...key, forms: [...key.forms, equality.right.value] } : key;
  });
  return { kind: 'hashed', keys };
}
