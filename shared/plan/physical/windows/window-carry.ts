/**
 * Window functions over rows that lie in ranges. A task has some adjacent ranges, and learns which from its own rows,
 * so it can be divided like any other. Of the other ranges it is handed totals, and the rows at their edges.
 */
import type { Column } from '../../../sql/column.ts';
import type { Expression } from '../../../sql/expression.ts';
import {
  anyOf,
  cast,
  columnsIn,
  compare,
  literal,
  NULL,
  raw,
  ref,
  sql,
  uniqueExpressions,
} from '../../../sql/expression.ts';
import type { CarrySplit, Edges, SortKey, Totals } from '../../logical/calls.ts';
import { POSITION, RANGE } from '../../logical/calls.ts';
import { orderBy, reversed } from '../../logical/sort-keys.ts';
import { withoutTies } from '../../logical/windows/ranking.ts';
import { addAggregate, asAssignments } from '../aggregates/aggregate-steps.ts';
import type { Fragment } from '../fragment.ts';
import { addColumns, addFilter, addProjection, addStep, crossJoin, narrow, unionInTask } from '../fragment.ts';
import type { Planner } from '../planner.ts';

type Carried = CarrySplit & { readonly column: Column };

const FIRST: Column = { name: '#first', type: 'BIGINT' };
const LAST: Column = { name: '#last', type: 'BIGINT' };
const IS_EDGE: Column = { name: '#edge', type: 'BOOLEAN' };
const IS_OWN: Column = { name: '#own', type: 'BOOLEAN' };

const SIDES = {
  before: [compare(ref(RANGE), '<', ref(FIRST))],
  after: [compare(ref(RANGE), '>', ref(LAST))],
  all: [],
} as const;

/** `own` has each row's `RANGE` and `POSITION`. The result has a column more for each function. */
export function carryBetweenRanges(planner: Planner, own: Fragment, functions: readonly Carried[]): Fragment {
  const order = functions[0]?.order ?? [];
  const bounds = addAggregate(
    own,
    [],
    [
      { column: FIRST, value: sql`min(${ref(RANGE)})` },
      { column: LAST, value: sql`max(${ref(RANGE)})` },
    ],
  );
  const toEveryTask = (rows: Fragment): Fragment => {
    const stored = planner.store({ ...rows, rows: planner.plan.tuning.buckets });
    return crossJoin(planner.broadcast(stored, 'value'), bounds);
  };
  const withTotals = (rows: Fragment, counted: Fragment, users: readonly Carried[]): Fragment => {
    const totals = users.flatMap(({ totals }) => totals ?? []);
    if (totals.length === 0) return rows;
    return mergedTotals(toEveryTask(totalsByRange(counted, order, totals)), totals).reduce(crossJoin, rows);
  };

  const [near, far] = [functions.filter(({ edges }) => !edges), functions.filter(({ edges }) => edges)];
  const local = [...near, ...far.flatMap(({ helpers = [] }) => helpers)];
  const rows = addColumns({ ...withTotals(own, own, near), columns: own.columns }, local, 'window');
  if (far.length === 0) return rows;

  const used = new Set([RANGE.name, POSITION.name, ...order.map(({ column }) => column.name)]);
  for (const name of far.flatMap(({ value }) => columnsIn(value))) used.add(name);
  const needed = own.columns.filter(({ name }) => used.has(name));
  const tests = uniqueExpressions(far.flatMap(({ edges = {} }) => edgeTests(order, edges)));
  const marked = addColumns(narrow(own, needed), [{ column: IS_EDGE, value: anyOf(tests) }]);
  const edges = toEveryTask(narrow(addFilter(marked, [ref(IS_EDGE)], 'edges of ranges'), needed));

  const flagged = addColumns(rows, [{ column: IS_OWN, value: literal(true) }]);
  const { columns } = flagged;
  const padding = columns.filter((column) => !needed.includes(column)).map((column) => ({ column, value: NULL }));
  const others = addProjection(addFilter(edges, [anyOf([...SIDES.before, ...SIDES.after])]), columns, padding);
  const both = unionInTask(flagged, others);
  const interior = addFilter(marked, [sql`NOT ${ref(IS_EDGE)}`]);
  return addFilter(addColumns({ ...withTotals(both, interior, far), columns }, far, 'window'), [ref(IS_OWN)]);
}

function totalsByRange(rows: Fragment, order: readonly SortKey[], totals: readonly Totals[]): Fragment {
  const partials = new Map(totals.flatMap(({ partials }) => partials.map((one) => [one.column.name, one] as const)));
  const sorted = totals.some(({ ordered }) => ordered) ? sortedBy(rows, withoutTies(order)) : rows;
  return addAggregate(sorted, [RANGE], [...partials.values()], 'totals of ranges');
}

/** One row for each side that some function looks to. */
function mergedTotals(ranges: Fragment, totals: readonly Totals[]): Fragment[] {
  const sorted = sortedBy(ranges, [{ column: RANGE, direction: 'ASC NULLS LAST' }]);
  return (['before', 'after', 'all'] as const).flatMap((side) => {
    const merges = asAssignments(totals.map(({ merges }) => merges[side] ?? {}));
    return merges.length === 0 ? [] : addAggregate(addFilter(sorted, SIDES[side]), [], merges);
  });
}

/** DuckDB keeps the order of a subquery for the aggregate that reads it. */
function sortedBy(rows: Fragment, keys: readonly SortKey[]): Fragment {
  return addStep(rows, { kind: 'sort', columns: rows.columns, keys });
}

/** A row is at an edge of its range if it passes any of these. None is ever NULL. */
function edgeTests(order: readonly SortKey[], { rows, groups, notNull, distances }: Edges): Expression[] {
  const range = sql`PARTITION BY ${ref(RANGE)}`;
  const nearAnEnd = (counted: Expression, count: number): Expression => {
    const over = sql`count(${counted}) OVER (${range}${orderBy(withoutTies(order))} ROWS BETWEEN`;
    return sql`least(${over} UNBOUNDED PRECEDING AND CURRENT ROW), ${over} CURRENT ROW AND UNBOUNDED FOLLOWING)) <= ${literal(count)}`;
  };
  const tests: Expression[] = [];
  if (rows !== undefined) tests.push(nearAnEnd(raw('*'), rows));
  if (rows !== undefined && notNull) tests.push(sql`((${notNull}) IS NOT NULL AND ${nearAnEnd(notNull, rows)})`);
  if (groups !== undefined) {
    for (const keys of [order, order.map(reversed)])
      tests.push(sql`dense_rank() OVER (${range}${orderBy(keys)}) <= ${literal(groups)}`);
  }
  const key = order[0]?.column;
  if (distances && key) {
    const nearTop = sql`${shifted(key, '+', distances)} >= max(${ref(key)}) OVER (${range})`;
    const nearBottom = sql`${shifted(key, '-', distances)} <= min(${ref(key)}) OVER (${range})`;
    tests.push(sql`(${ref(key)} IS NOT NULL AND coalesce(${nearTop} OR ${nearBottom}, true))`);
  }
  return tests;
}

/**
 * The key moved at least as far as any of the distances, or NULL if that overflows. It is moved twice as far, since
 * adding a month or a double does not exactly undo subtracting it.
 */
export function shifted(key: Column, sign: '+' | '-', distances: readonly Expression[]): Expression {
  const step = (value: Expression, distance: Expression): Expression => sql(['(', ` ${sign} (`, '))'], value, distance);
  return sql`TRY(${cast([...distances, ...distances].reduce(step, ref(key)), key.type)})`;
}
