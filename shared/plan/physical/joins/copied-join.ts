/**
 * A join in which every pair of rows meets in one task, but a row may be in several. A copy that finds no match proves
 * nothing, since another may find one. So where unmatched rows count, each row gets an id, the ids that matched anywhere
 * are collected, and the side is joined with those:
 *
 *   a LEFT JOIN b  =  (a JOIN b)  UNION ALL  (a ANTI JOIN ids of (a SEMI JOIN b), padded with NULLs)
 */
import { ROW_ID } from '../../../protocol/segment.ts';
import type { StageRead } from '../../../protocol/stage.ts';
import type { Column } from '../../../sql/column.ts';
import type { Expression } from '../../../sql/expression.ts';
import { compare, isVolatile, literal, raw, ref, sql } from '../../../sql/expression.ts';
import { typedNull } from '../../../sql/wire.ts';
import { type Join, keyOf, type Mark } from '../../logical/relation.ts';
import { withoutDuplicates } from '../aggregates/aggregate.ts';
import { ANYWHERE, hashKeyOf } from '../distribution.ts';
import type { Fragment, Stored } from '../fragment.ts';
import { addColumns, addFilter, addProjection, narrow, read } from '../fragment.ts';
import type { Planner } from '../planner.ts';
import { BROADCASTABLE, OTHER, type Side, type Sides } from './join-sides.ts';
import { joinSteps } from './join-steps.ts';

const ID = {
  left: { name: '#left id', type: 'BIGINT' },
  right: { name: '#right id', type: 'BIGINT' },
} as const;
const MATCHED: Column = { name: '#matched', type: 'BIGINT' };
const OUTCOME: Column = { name: '#outcome', type: 'BOOLEAN' };

export interface Pairing {
  /** As they lie in the tasks that join them. */
  readonly paired: Sides;
  /** Each row once, with its id, for the sides that are copied and `needsIds`. */
  readonly numbered: Partial<Sides>;
  /** Holds in just one of the tasks in which a pair meets, if there can be several. */
  readonly once?: Expression;
  readonly label: string;
}

/** Whether a side must be numbered if it is copied. */
export function needsIds({ type }: Join, side: Side): boolean {
  return !BROADCASTABLE[type].includes(side);
}

/** Reads a stored side, with ids if `side` is given. Every read of the same mode gives a row the same id. */
export function readSide(
  stored: Stored,
  how: Pick<StageRead, 'mode' | 'slices' | 'hotBuckets'>,
  side?: Side,
): Fragment {
  const { mode, ...slicing } = how;
  if (!side) return read(stored, mode, ANYWHERE, slicing);
  const rows = read({ ...stored, columns: [...stored.columns, ROW_ID] }, mode, ANYWHERE, slicing);
  return addColumns({ ...rows, columns: stored.columns }, [{ column: ID[side], value: ref(ROW_ID) }]);
}

export function joinCopies(planner: Planner, join: Join, pairing: Pairing): Fragment {
  const { paired, numbered, once, label } = pairing;
  if (['semi', 'anti', 'mark'].includes(join.type))
    return numbered.left ? testCopies(planner, join, pairing, numbered.left) : joinSteps(join, paired, ANYWHERE, label);

  const keeps = (side: Side): boolean => needsIds(join, side) && !numbered[side];
  const type = keeps('left') ? (keeps('right') ? 'full' : 'left') : keeps('right') ? 'right' : 'inner';
  const tracked = (['left', 'right'] as const).flatMap((side) =>
    numbered[side] ? { side, rows: numbered[side] } : [],
  );
  const columns = [...join.columns, ...tracked.map(({ side }) => ID[side])];
  const conditions = once ? [...join.conditions, once] : join.conditions;
  let pairs = joinSteps({ ...join, type, columns, conditions }, paired, ANYWHERE, label);
  // Of right rows that tie, an ASOF join may pick another if it runs again.
  const isRepeatable = !join.asOf && !join.conditions.some(isVolatile);
  if (!isRepeatable && tracked.length > 0)
    pairs = planner.resume(planner.store({ ...pairs, rows: planner.estimator.rows(join) }));

  const unmatched = tracked.flatMap(({ side, rows }) => {
    const ids = isRepeatable ? matchesOf(join, pairing, side) : withoutDuplicates(narrow(pairs, [ID[side]]));
    const own = join.columns.filter(({ name }) => rows.columns.some((column) => column.name === name));
    const alone = joinById(planner, { ...join, type: 'anti', columns: own }, rows, ids, side);
    const padding = join.columns.filter((column) => !own.includes(column));
    const nulls = padding.map((column) => ({ column, value: raw(typedNull(column.type)) }));
    return addProjection(alone, join.columns, nulls).branches;
  });
  const matched = narrow(pairs, join.columns);
  return { ...matched, branches: [...matched.branches, ...unmatched] };
}

function matchesOf(join: Join, { paired, label }: Pairing, side: Side): Fragment {
  const semi: Join = { ...join, type: 'semi', mark: undefined, columns: [ID[side]] };
  return joinSteps(semi, { left: paired[side], right: paired[OTHER[side]] }, ANYWHERE, label);
}

/** Semi, anti and mark joins. The tasks boil the right side down to what matters to each left row. */
function testCopies(planner: Planner, join: Join, pairing: Pairing, rows: Fragment): Fragment {
  const { mark } = join;
  const { paired, once, label } = pairing;
  if (!mark || mark.test === 'exists') return joinById(planner, join, rows, matchesOf(join, pairing, 'left'), 'left');
  if (mark.test !== 'any') {
    const columns = [ID.left, ...paired.right.columns.filter(({ name }) => mark.values.includes(name))];
    const conditions = once ? [...join.conditions, once] : join.conditions;
    const inner: Join = { ...join, type: 'inner', mark: undefined, columns, conditions };
    return joinById(planner, join, rows, joinSteps(inner, paired, ANYWHERE, label), 'left');
  }
  const each = { ...join, mark: { ...mark, column: OUTCOME }, columns: [ID.left, OUTCOME] };
  const outcomes = addFilter(joinSteps(each, paired, ANYWHERE, label), [sql`${ref(OUTCOME)} IS NOT FALSE`]);
  const any: Mark = { column: mark.column, test: 'any', operand: literal(true), operator: '=', values: [OUTCOME.name] };
  return joinById(planner, { ...join, mark: any }, rows, outcomes, 'left');
}

function joinById(planner: Planner, join: Join, rows: Fragment, matches: Fragment, side: Side): Fragment {
  const id = ID[side];
  const others = matches.columns.filter(({ name }) => name !== id.name);
  const renamed = addProjection(matches, [MATCHED, ...others], [{ column: MATCHED, value: ref(id) }]);
  const sides = {
    left: planner.shuffle(rows, [hashKeyOf(keyOf(id))]),
    right: planner.shuffle({ ...renamed, rows: rows.rows }, [hashKeyOf(keyOf(MATCHED))]),
  };
  const conditions = [compare(ref(id), '=', ref(MATCHED))];
  return joinSteps({ ...join, asOf: false, conditions }, sides, ANYWHERE, 'join with matches');
}
