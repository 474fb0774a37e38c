/** Before a side of a join moves, drops the rows that cannot matter. */
import { hasSpan, isBounded, type Spans, withinSpan } from '../../shuffle/key-statistics.ts';
import type { Equality, Join, Key } from '../logical/relation.ts';
import { withoutDuplicates } from './aggregate.ts';
import { addStep, type Flow } from './fragment.ts';
import { BROADCASTABLE, OTHER, type Side, type Sides } from './join-sides.ts';
import { isStored } from './planner.ts';
import { allOf } from './row-wise.ts';

/** Drops NULL keys, which would all meet in one task, keys outside the other side's `spans`, and duplicates. */
export function trim(join: Join, sides: Sides, side: Side, equalities: readonly Equality[], spans: Spans = {}): Flow {
  const flow = sides[side];
  if (isStored(flow)) return flow;
  const conditions = needingMatch(join, side, equalities).map((equality) => {
    const [key, span] = [equality[side], spans[compared(equality[OTHER[side]])]];
    return {
      sql: span && isBounded(span) ? withinSpan(compared(key), key.type, span) : `${key.value.sql} IS NOT NULL`,
    };
  });
  const kept =
    conditions.length > 0
      ? addStep(flow, flow.columns, { label: '', rest: ` WHERE ${allOf(conditions)}`, open: true })
      : flow;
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
  return `CAST(${value.sql} AS ${type})`;
}
