import { quoteNames } from '../../sql/quote.ts';
import type { Join, Mark } from '../logical/relation.ts';
import type { Distribution } from './distribution.ts';
import { addStep, type Flow, type SelectStep, selectList } from './fragment.ts';
import type { Stager } from './planner.ts';
import { allOf } from './row-wise.ts';

/** Joins two flows within their tasks. At most one of them has several branches, and the other is then broadcast. */
export function joinSteps(
  join: Join,
  sides: { readonly left: Flow; readonly right: Flow },
  distribution: Distribution,
  label: string,
): Flow {
  const { columns, mark, conditions } = join;
  const clauses = (left: string, right: string): string => {
    if (mark)
      return `FROM (SELECT *, ${markSql(mark, right, allOf(conditions))} AS ${quoteNames([mark.column.name])} FROM ${left})`;
    return `FROM ${left} ${join.asOf ? 'ASOF ' : ''}${join.type.toUpperCase()} JOIN ${right} ON ${allOf(conditions)}`;
  };
  const step = { label: mark ? 'subquery' : label, select: selectList(columns), clauses, open: true };
  const branches = sides.left.branches.flatMap((left) =>
    sides.right.branches.map((right) => ({ ...step, inputs: [left, right] })),
  );
  return { branches, columns, distribution, bytes: 0 };
}

function markSql(mark: Mark, right: string, condition: string): string {
  if (mark.test === 'exists') return `EXISTS (SELECT 1 FROM ${right} WHERE ${condition})`;
  const values = `(SELECT ${quoteNames(mark.values)} FROM ${right})`;
  return mark.test === 'any' ? `(${mark.operand.sql}) ${mark.operator} ANY ${values}` : values;
}

/**
 * `x IN (subquery)` is NULL rather than false when any of the subquery's rows is NULL, or when x is NULL and there is
 * any row at all. So besides its own bucket, every task gets one real row of the subquery: a NULL if there is one.
 */
export function withWitness(stager: Stager, right: Flow, { values }: Mark): Flow {
  const shared = stager.resume(stager.store(right));
  const first = (flow: Flow): Flow =>
    addStep(flow, flow.columns, {
      label: 'look for NULL',
      rest: ` ORDER BY ${quoteNames(values)} NULLS FIRST LIMIT 1`,
    });
  const witness = stager.broadcast(
    stager.store({ ...first(shared), distribution: { kind: 'anywhere' }, bytes: 0 }),
    'value',
  );
  const select = selectList(right.columns);
  const both: SelectStep = {
    label: '',
    inputs: [...shared.branches, ...witness.branches],
    select,
    clauses: (own, extra) => `FROM ${own} UNION ALL SELECT ${select} FROM ${extra}`,
  };
  return { ...shared, branches: [both] };
}
