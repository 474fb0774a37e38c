import type { InputRead, Read, StageRead } from '../../protocol/stage.ts';
import type { Column } from '../../sql/column.ts';
import { quoteName } from '../../sql/quote.ts';
import { NO_COLUMNS } from '../../sql/wire.ts';
import type { Assignment } from '../logical/relation.ts';
import type { Distribution } from './distribution.ts';

/** One SELECT of a stage's SQL. */
export interface SelectStep {
  /** For the stage's name. Empty if it is not worth a mention. */
  readonly label: string;
  readonly inputs: readonly Step[];
  readonly select: string;
  /** All that follows the select list, given the names of the inputs. */
  readonly clauses: (...inputs: string[]) => string;
  /** Its select list only passes columns on, so a projection can take its place. */
  readonly open?: boolean;
  readonly fallback?: string;
}

export type Step = SelectStep | { readonly read: Omit<InputRead, 'name'> | Omit<StageRead, 'name'> };

/** Rows that are not stored yet: the SQL that gives them, and how they will lie among its tasks. */
export interface Flow {
  /** More than one after a UNION ALL. Each becomes a stage of its own. */
  readonly branches: readonly Step[];
  readonly columns: readonly Column[];
  readonly distribution: Distribution;
  /** A guess, made without any measurement so that it is the same each time the run is planned. */
  readonly bytes: number;
}

export function selectList(columns: readonly Column[], assignments: readonly Assignment[] = []): string {
  const items = columns.map(({ name }) => {
    const assigned = assignments.find((assignment) => assignment.column.name === name);
    return assigned ? `${assigned.value.sql} AS ${quoteName(name)}` : quoteName(name);
  });
  return items.join(', ') || NO_COLUMNS;
}

/** Adds a step to every branch, within the same tasks. */
export function addStep(
  flow: Flow,
  columns: readonly Column[],
  step: { label: string; select?: string; rest?: string; open?: boolean },
): Flow {
  const { label, select = selectList(columns), rest = '', open } = step;
  const clauses = (input: string): string => `FROM ${input}${rest}`;
  return {
    ...flow,
    columns,
    branches: flow.branches.map((branch) => ({ label, select, clauses, open, inputs: [branch] })),
  };
}

/** Like `addStep` with nothing but a select list, which is folded into the step before where it can be. */
export function selecting(flow: Flow, columns: readonly Column[], select: string, open = false): Flow {
  const branches = flow.branches.map((branch): Step => {
    if ('select' in branch && branch.open) return { ...branch, select, open };
    return { label: '', select, clauses: (input) => `FROM ${input}`, open, inputs: [branch] };
  });
  return { ...flow, columns, branches };
}

export function narrow(flow: Flow, columns: readonly Column[]): Flow {
  if (columns.length === flow.columns.length) return flow;
  const reads = flow.branches.flatMap((branch) =>
    'read' in branch && branch.read.kind === 'stages' ? [branch.read] : [],
  );
  if (reads.length < flow.branches.length) return selecting(flow, columns, selectList(columns), true);
  return { ...flow, columns, branches: reads.map((read) => ({ read: { ...read, columns } })) };
}

/** A stage's SQL, as a chain of CTEs that reads from top to bottom. */
export function render(last: Step): { sql: string; reads: Read[]; labels: string[]; fallback: string | null } {
  const reads: Read[] = [];
  const labels: string[] = [];
  const ctes: string[] = [];
  const fallbacks = new Set<string>();
  const query = (step: Step): string => {
    if ('read' in step) return `SELECT * FROM ${nameOf(step)}`;
    const inputs = step.inputs.map(nameOf);
    if (step.label && step.label !== labels.at(-1)) labels.push(step.label);
    if (step.fallback) fallbacks.add(step.fallback);
    return `SELECT ${step.select} ${step.clauses(...inputs)}`;
  };
  const nameOf = (step: Step): string => {
    if ('read' in step) {
      const name = `${step.read.kind === 'input' ? step.read.source : step.read.mode}@${reads.length + 1}`;
      reads.push({ ...step.read, name });
      return quoteName(name);
    }
    const body = query(step);
    ctes.push(`"#${ctes.length + 1}" AS NOT MATERIALIZED (${body})`);
    return `"#${ctes.length}"`;
  };
  const body = query(last);
  const sql = ctes.length === 0 ? body : `WITH\n  ${ctes.join(',\n  ')}\n${body}`;
  return { sql, reads, labels, fallback: [...fallbacks].join('; ') || null };
}

export function stagesReadBy(step: Step): string[] {
  if ('read' in step) return step.read.kind === 'stages' ? [...step.read.stages] : [];
  return step.inputs.flatMap(stagesReadBy);
}
