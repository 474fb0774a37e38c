/** Before a side of a join moves, drops the rows that cannot matter. */

import { hasSpan, isBounded, type Spans, withinSpan } from '../../shuffle/key-statistics.ts';
import { cast, isNotNull, raw } from '../../sql/expression.ts';
import { print } from '../../sql/print.ts';
import type { Equality, Join, Key } from '../logical/relation.ts';
import { withoutDuplicates } from './aggregate.ts';
import { addFilter, type Fragment, isStored } from './fragment.ts';
import { BROADCASTABLE, OTHER, type Side, type Sides } from './join-sides.ts';

/** Drops NULL keys, which would all meet in one task, keys outside the other side's `spans`, and duplicates. */
export function trim(
  join: Join,
  sides: Sides,
  side: Side,
  equalities: readonly Equality[],
  spans: Spans = {},
): Fragment {
  const fragment = sides[side];
  if (isStored(fragment)) return fragment;
  const conditions = needingMatch(join, side, equalities).map((equality) => {
    const [key, span] = [equality[side], spans[compared(equality[OTHER[side]])]];
    return span && isBounded(span) ? raw(withinSpan(compared(key), key.type, span)) : isNotNull(key.value);
  });
  const kept = addFilter(fragment, conditions);
  const onlyTested = side === 'right' && ['semi', 'anti', 'mark'].includes(join.type);
  return onlyTested ? withoutDuplicates(kept) : kept;
}

/** The keys of `side` whose spans would trim the other side. Undefined if there are none. */
export function spannedKeys(
  join: Join,
  sides: Sides,
  side: Side,
  equalities: readonly Equality[],
): string[] | undefined {
  const keys = needingMatch(join, OTHER[side], equalities).map((equality) => equality[side]);
  return keys.some(hasSpan) && !isStored(sides[OTHER[side]]) ? keys.filter(hasSpan).map(compared) : undefined;
}

/** The equalities in which a row of this side must equal a value of the other, or else play no part in the result. */
function needingMatch({ type, mark }: Join, side: Side, equalities: readonly Equality[]): Equality[] {
  const unmatchedVanish = (BROADCASTABLE[type].includes(side) || type === 'semi') && mark?.test !== 'any';
  return equalities.filter(({ nullsMatch }) => unmatchedVanish && !nullsMatch);
}

function compared({ value, type }: Key): string {
  return print(cast(value, type));
}
