/** Brings the rows that can match to one task: by leaving them, by broadcasting a side, or by shuffling both. */

import { across, equalityOf } from '../logical/build.ts';
import type { Equality, Join } from '../logical/relation.ts';
import { maxRows } from '../optimizer/cardinality.ts';
import { ANYWHERE, allSingle, type Distribution, type HashKey, hashKeyOf, sameHashing } from './distribution.ts';
import type { Fragment, Stored } from './fragment.ts';
import { bytesOf } from './fragment.ts';
import { BROADCASTABLE, OTHER, type Side, type Sides } from './join-sides.ts';
import { joinSteps, withNullAwareness } from './join-steps.ts';
import type { Planner } from './planner.ts';
import { spannedKeys, trim } from './runtime-filters.ts';

/** All that is kept of a subquery that stands for a value. It is handed to every task whatever the broadcast limit. */
const VALUE_ROWS = 3;

export function planJoin(planner: Planner, join: Join): Fragment {
  const { plan } = planner;
  const sides: Sides = { left: planner.fragmentOf(join.left), right: planner.fragmentOf(join.right) };
  const candidates = join.asOf ? (['right'] as const) : BROADCASTABLE[join.type];
  const equalities = equalitiesOf(join);

  const single = allSingle([sides.left, sides.right]);
  if (single) return joinSteps(join, sides, single, 'join');
  const value = candidates.find((side) => maxRows(plan, join[side]) <= VALUE_ROWS);
  if (value) return broadcastJoin(planner, join, sides, value, planner.store(sides[value]), 'value');

  // A side that is hashed on some of the keys stays where it is, and the other follows it.
  const alignments = {
    left: alignment(sides.left, 'left', equalities),
    right: alignment(sides.right, 'right', equalities),
  };
  const larger = bytesOf(sides.left) >= bytesOf(sides.right) ? 'left' : 'right';
  const keys = alignments[larger] ?? alignments[OTHER[larger]] ?? equalities;
  const lean = { left: trim(join, sides, 'left', equalities), right: trim(join, sides, 'right', equalities) };
  const inPlace = (fragment: Fragment, side: Side): boolean =>
    keys.length > 0 && isHashedOn(fragment, hashKeys(keys, side));

  // The side that looks smaller runs first, and its real size decides. If it may well be too large, it is written
  // in buckets, which serve either outcome, and the spans of its keys then thin out the other side.
  const { broadcastLimit } = plan.tuning;
  const toTry = candidates.filter((side) => broadcastLimit > 0 && !inPlace(lean[OTHER[side]], OTHER[side]));
  let ready: Sides = lean;
  const after: string[] = [];
  for (const side of toTry.toSorted((a, b) => bytesOf(sides[a]) - bytesOf(sides[b]))) {
    const [fragment, other] = [ready[side], OTHER[side]];
    const spanned = after.length === 0 ? spannedKeys(join, ready, side, equalities) : undefined;
    const stored =
      bytesOf(fragment) <= broadcastLimit || keys.length === 0 || inPlace(fragment, side)
        ? planner.store(fragment, [...after])
        : planner.storeHashed(fragment, hashKeys(keys, side), [...after, ...planner.unfinished(sides[other])], spanned);
    const measure = planner.statisticsOf(stored);
    if ((measure?.size ?? bytesOf(fragment)) <= broadcastLimit) {
      return broadcastJoin(planner, join, after.length > 0 ? ready : sides, side, stored, 'broadcast');
    }
    const rest = spanned ? trim(join, sides, other, equalities, measure?.spans) : ready[other];
    ready = { ...ready, [side]: planner.resume(stored), [other]: rest };
    after.push(...stored.stages);
  }

  if (keys.length === 0) {
    const reason = 'a join has no equality to shuffle on, and no side that can be broadcast';
    const gathered = {
      left: planner.gather(ready.left, reason, after),
      right: planner.gather(ready.right, reason, after),
    };
    return joinSteps(join, gathered, gathered.left.distribution, 'join');
  }
  const place = (side: Side): Fragment =>
    inPlace(ready[side], side) ? ready[side] : planner.shuffle(ready[side], hashKeys(keys, side), after);
  const [left, right] = [place('left'), place('right')];
  const complete = join.mark?.test === 'any' ? withNullAwareness(planner, right, join.mark) : right;
  return joinSteps(join, { left, right: complete }, afterShuffle(join, keys), 'shuffle join');
}

function broadcastJoin(
  planner: Planner,
  join: Join,
  sides: Sides,
  side: Side,
  stored: Stored,
  mode: 'broadcast' | 'value',
): Fragment {
  const label = mode === 'value' ? 'join' : 'broadcast join';
  return joinSteps(join, { ...sides, [side]: planner.broadcast(stored, mode) }, sides[OTHER[side]].distribution, label);
}

function equalitiesOf({ conditions, mark, left, right }: Join): Equality[] {
  const all = mark?.test === 'any' ? [mark.equality] : conditions.map(equalityOf);
  return all.flatMap((equality) => across(equality, left.columns, right.columns) ?? []);
}

function hashKeys(equalities: readonly Equality[], side: Side): HashKey[] {
  return equalities.map((equality) => hashKeyOf(equality[side]));
}

/** The equalities that the fragment is hashed on, in the order of its keys, if they account for all of them. */
function alignment({ distribution }: Fragment, side: Side, equalities: readonly Equality[]): Equality[] | undefined {
  if (distribution.kind !== 'hashed') return undefined;
  const matched = distribution.keys.flatMap(
    (key) => equalities.find((equality) => sameHashing(key, hashKeyOf(equality[side]))) ?? [],
  );
  return matched.length === distribution.keys.length ? matched : undefined;
}

function isHashedOn({ distribution }: Fragment, keys: readonly HashKey[]): boolean {
  if (distribution.kind !== 'hashed' || distribution.keys.length !== keys.length) return false;
  return distribution.keys.every((key, index) => keys[index] && sameHashing(key, keys[index]));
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
