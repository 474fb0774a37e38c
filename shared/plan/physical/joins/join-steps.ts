import { compare, type Expression, sql } from '../../../sql/expression.ts';
import { equalityOf } from '../../logical/build.ts';
import type { Join, Mark } from '../../logical/relation.ts';
import type { Distribution } from '../distribution.ts';
import { ANYWHERE } from '../distribution.ts';
import type { Fragment } from '../fragment.ts';
import { addStep, unionInTask } from '../fragment.ts';
import type { Planner } from '../planner.ts';
import { inequalitiesOf } from './inequalities.ts';
import type { Sides } from './join-sides.ts';

/** Joins two fragments within their tasks. At most one of them has several branches, and the other is then broadcast. */
export function joinSteps(join: Join, sides: Sides, distribution: Distribution, label: string): Fragment {
  const { type, asOf, columns, mark } = join;
  const conditions = asOf ? [...join.conditions, ...nullTimesApart(join)] : join.conditions;
  const step = { kind: 'join', label: mark ? 'subquery' : label, type, asOf, mark, conditions, columns } as const;
  const branches = sides.left.branches.flatMap((left) =>
    sides.right.branches.map((right) => ({ ...step, left, right })),
  );
  return { branches, columns, distribution, rows: 0 };
}

/** DuckDB's ASOF join may match a NULL time with another, depending on the other rows in the task. A key keeps them apart. */
function nullTimesApart(join: Join): Expression[] {
  // It does so only with equalities, and it plans a join that has other conditions in another way.
  const keys = join.conditions.filter(equalityOf);
  if (keys.length === 0 || join.conditions.length > keys.length + 1) return [];
  return inequalitiesOf(join).map(({ left, right }) =>
    compare(sql`CAST((${left.value}) IS NULL AS INTEGER)`, '=', sql`-CAST((${right.value}) IS NULL AS INTEGER)`),
  );
}

/** Whether it is an uncorrelated `IN`, which needs `withNullAwareness` if it is shuffled. */
export function isNullAware(join: Join): join is Join & { readonly mark: Mark } {
  return join.mark?.test === 'any' && join.conditions.length === 0;
}

/**
 * `x IN (subquery)` is NULL rather than false when any of the subquery's rows is NULL, or when x is NULL and there is
 * any row at all. So besides its own bucket, every task gets one real row of the subquery: a NULL if there is one.
 */
export function withNullAwareness(planner: Planner, right: Fragment, { values }: Mark): Fragment {
  const shared = planner.resume(planner.store(right));
  const { columns } = right;
  const keys = columns
    .filter(({ name }) => values.includes(name))
    .map((column) => ({ column, direction: 'ASC NULLS FIRST' }) as const);
  const first = addStep(shared, { kind: 'sort', label: 'look for NULL', columns, keys, limit: 1 });
  const witness = planner.broadcast(planner.store({ ...first, distribution: ANYWHERE, rows: 1 }), 'value');
  return unionInTask(shared, witness);
}
