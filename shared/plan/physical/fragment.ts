import type { StageRead } from '../../protocol/stage.ts';
import type { Column } from '../../sql/column.ts';
import type { Expression } from '../../sql/expression.ts';
import { ref } from '../../sql/expression.ts';
import { columnsOf } from '../logical/build.ts';
import type { Assignment, Output } from '../logical/relation.ts';
import { rowWidth } from '../optimizer/sizes.ts';
import type { Distribution } from './distribution.ts';
import type { Step, UnaryStep } from './step.ts';
import { mapInputReads } from './step.ts';

/** The open end of the physical plan: steps that no exchange has closed yet, and how their rows lie among the tasks. */
export interface Fragment {
  /** More than one after a UNION ALL. Each becomes a stage of its own. */
  readonly branches: readonly Step[];
  readonly columns: readonly Column[];
  readonly distribution: Distribution;
  /** An estimate. The planner fills it in for the fragment that a rule returns. */
  readonly rows: number;
}

/** Rows that stages have written, or will. */
export interface Stored extends Omit<Fragment, 'branches'> {
  readonly stages: readonly string[];
}

/** Adds a step to every branch, within the same tasks. */
export function addStep(fragment: Fragment, step: UnaryStep): Fragment {
  return { ...fragment, columns: step.columns, branches: fragment.branches.map((input) => ({ ...step, input })) };
}

export function addProjection(
  fragment: Fragment,
  columns: readonly Column[],
  assignments: readonly Assignment[] = [],
  label?: string,
): Fragment {
  return addStep(fragment, { kind: 'project', columns, assignments, label });
}

export function addColumns(fragment: Fragment, assignments: readonly Assignment[], label?: string): Fragment {
  if (assignments.length === 0) return fragment;
  return addProjection(fragment, [...fragment.columns, ...columnsOf(assignments)], assignments, label);
}

/** Within each task. The result lies as `left` does. */
export function crossJoin(left: Fragment, right: Fragment): Fragment {
  return joinInTask(left, right, []);
}

export function joinInTask(left: Fragment, right: Fragment, conditions: readonly Expression[]): Fragment {
  const columns = [...left.columns, ...right.columns];
  const step = { kind: 'join', type: 'inner', conditions, columns } as const;
  const branches = left.branches.flatMap((left) => right.branches.map((right) => ({ ...step, left, right })));
  return { ...left, columns, branches };
}

/** The rows of both, within each task. Each has one branch, and the result lies as `own` does. */
export function unionInTask(own: Fragment, more: Fragment): Fragment {
  return { ...own, branches: [{ kind: 'union', columns: own.columns, inputs: [...own.branches, ...more.branches] }] };
}

export function addFilter(fragment: Fragment, predicates: readonly Expression[], label?: string): Fragment {
  if (predicates.length === 0) return fragment;
  return addStep(fragment, { kind: 'filter', columns: fragment.columns, predicates, label });
}

/** Gives the columns the names that the user knows. */
export function withOutputNames(fragment: Fragment, outputs: readonly Output[], label?: string): Fragment {
  const assignments = outputs.map(({ name, column }) => ({ column: { ...column, name }, value: ref(column) }));
  return addProjection(fragment, columnsOf(assignments), assignments, label);
}

export function narrow(fragment: Fragment, columns: readonly Column[]): Fragment {
  if (columns.length === fragment.columns.length) return fragment;
  const reads = fragment.branches.flatMap((step) =>
    step.kind === 'read' && step.read.kind === 'stages' ? step.read : [],
  );
  if (reads.length < fragment.branches.length) return addProjection(fragment, columns);
  return {
    ...fragment,
    columns,
    branches: reads.map((read) => ({ kind: 'read', columns, read: { ...read, columns } })),
  };
}

export function read(
  { stages, columns, rows }: Stored,
  mode: StageRead['mode'],
  distribution: Distribution,
  slicing: Pick<StageRead, 'slices' | 'hotBuckets'> = {},
): Fragment {
  const branches: Step[] = [{ kind: 'read', columns, read: { kind: 'stages', mode, stages, columns, ...slicing } }];
  return { branches, columns, rows, distribution };
}

/** Whether it only reads what stages have written. */
export function isStored(fragment: Fragment): boolean {
  return fragment.branches.every((step) => step.kind === 'read');
}

/** The estimated size in memory. */
export function bytesOf({ rows, columns }: Pick<Fragment, 'rows' | 'columns'>): number {
  return rows * rowWidth(columns);
}

export function withInputReads(fragment: Fragment, change: Parameters<typeof mapInputReads>[1]): Fragment {
  return { ...fragment, branches: fragment.branches.map((branch) => mapInputReads(branch, change)) };
}
