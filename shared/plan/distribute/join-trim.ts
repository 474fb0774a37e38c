/** Before a side of a join moves, drops the rows that cannot matter. */
import { hasSpan, type Spans, withinSpan } from '../../shuffle/span.ts';
import type { Equality, Join, Key } from '../relation.ts';
import { withoutDuplicates } from './aggregate.ts';
import { addStep, type Flow } from './flow.ts';
import { BROADCASTABLE, OTHER, type Side, type Sides } from './join-sides.ts';
import { isStored } from './stager.ts';

/** Drops NULL keys, which would all meet in one task, and duplicates. */
export function trim(join: Join, sides: Sides, side: Side, equalities: readonly Equality[]): Flow {
  const flow = sides[side];
  if (isStored(flow)) return flow;
  const strict = unmatchedVanish(join, side) ? equalities.filter(({ nullsMatch }) => !nullsMatch) : [];
  const kept = where(
    flow,
    strict.map((equality) => `${equality[side].value.sql} IS NOT NULL`),
  );
  const onlyTested = side === 'right' && ['semi', 'anti', 'mark'].includes(join.type);
  return onlyTested ? withoutDuplicates(kept) : kept;
}

/** The keys of `side` whose spans would let the other side drop rows. Undefined if there are none. */
export function spannedKeys(
  join: Join,
  sides: Sides,
  side: Side,
  equalities: readonly Equality[],
): string[] | undefined {
  if (isStored(sides[OTHER[side]]) || !unmatchedVanish(join, OTHER[side])) return undefined;
  const keys = equalities.filter((equality) => !equality.nullsMatch && hasSpan(equality[side]));
  return keys.length > 0 ? keys.map((equality) => compared(equality[side])) : undefined;
}

/** `spans` are those of the other side's `spannedKeys`. */
export function trimToSpans(flow: Flow, side: Side, equalities: readonly Equality[], spans: Spans): Flow {
  const conditions = equalities.flatMap((equality) => {
    const span = equality.nullsMatch ? undefined : spans[compared(equality[OTHER[side]])];
    return span ? [withinSpan(compared(equality[side]), equality[side].type, span)] : [];
  });
  return where(flow, conditions);
}

function unmatchedVanish({ type, mark }: Join, side: Side): boolean {
  return (BROADCASTABLE[type].includes(side) || type === 'semi') && mark?.test !== 'any';
}

function compared({ value, type }: Key): string {
  return `CAST(${value.sql} AS ${type})`;
}

function where(flow: Flow, conditions: readonly string[]): Flow {
  if (conditions.length === 0) return flow;
  return addStep(flow, flow.columns, { label: '', rest: ` WHERE ${conditions.join(' AND ')}`, open: true });
}
