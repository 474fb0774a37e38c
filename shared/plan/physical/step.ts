/** The physical plan within one stage: operators that every task runs on its own share, as plain data. */

import type { InputRead, StageRead } from '../../protocol/stage.ts';
import type { Column } from '../../sql/column.ts';
import type { Expression } from '../../sql/expression.ts';
import { functionsIn } from '../../sql/expression.ts';
import type { Assignment, Fallback, Join, Output, SetOperation, SortKey } from '../logical/relation.ts';

interface Operator<Kind extends string> {
  readonly kind: Kind;
  /** What it gives. */
  readonly columns: readonly Column[];
  /** For the stage's name, if it is worth a mention. */
  readonly label?: string;
  /** Why it has to run as one task. */
  readonly fallback?: string;
  /** A read that it waits for, and does not use. */
  readonly awaits?: Step;
}

interface Binary<Kind extends string> extends Operator<Kind> {
  readonly left: Step;
  readonly right: Step;
}

export interface ReadStep extends Operator<'read'> {
  readonly read: Omit<InputRead, 'name'> | Omit<StageRead, 'name'>;
}

/** The steps of one input, without that input. A column that is not assigned is passed on. */
export type UnaryStep =
  | (Operator<'project'> & { readonly assignments: readonly Assignment[] })
  | (Operator<'filter'> & { readonly predicates: readonly Expression[] })
  | (Operator<'aggregate'> & { readonly groups: readonly Expression[]; readonly assignments: readonly Assignment[] })
  | (Operator<'sort'> & { readonly keys: readonly SortKey[]; readonly limit?: number; readonly offset?: number })
  | (Operator<'lateral'> & { readonly call: Expression });

export type JoinStep = Binary<'join'> & Pick<Join, 'type' | 'conditions' | 'asOf' | 'mark'>;

/** A query as the user wrote it, or rows that the planner spells out. */
export interface SqlStep extends Operator<'sql'>, Pick<Fallback, 'sql' | 'functions' | 'made'> {
  readonly tables: readonly { readonly name: string; readonly outputs: readonly Output[]; readonly input: Step }[];
}

export type Step =
  | ReadStep
  | (UnaryStep & { readonly input: Step })
  | JoinStep
  | (Operator<'union'> & { readonly inputs: readonly Step[] })
  | (Binary<'setOperation'> & Pick<SetOperation, 'operator' | 'compared'>)
  | SqlStep;

export function childrenOf(step: Step): readonly Step[] {
  if ('input' in step) return [step.input];
  if ('left' in step) return [step.left, step.right];
  if ('inputs' in step) return step.inputs;
  return step.kind === 'sql' ? step.tables.map(({ input }) => input) : [];
}

/** The step and all below it, inputs first. */
export function stepsOf(step: Step): Step[] {
  return [...[...childrenOf(step), ...(step.awaits ? [step.awaits] : [])].flatMap(stepsOf), step];
}

export function readsOf(last: Step): ReadStep['read'][] {
  return stepsOf(last).flatMap((step) => (step.kind === 'read' ? step.read : []));
}

export function stagesReadBy(last: Step): string[] {
  return readsOf(last).flatMap((read) => (read.kind === 'stages' ? read.stages : []));
}

/** The steps with their reads of inputs changed. */
export function mapInputReads(step: Step, change: (read: Omit<InputRead, 'name'>) => Omit<InputRead, 'name'>): Step {
  const below = (child: Step): Step => mapInputReads(child, change);
  if ('input' in step) return { ...step, input: below(step.input) };
  if ('left' in step) return { ...step, left: below(step.left), right: below(step.right) };
  if ('inputs' in step) return { ...step, inputs: step.inputs.map(below) };
  if (step.kind === 'sql')
    return { ...step, tables: step.tables.map((table) => ({ ...table, input: below(table.input) })) };
  return step.read.kind === 'input' ? { ...step, read: change(step.read) } : step;
}

export function functionsCalledBy(last: Step): string[] {
  return stepsOf(last).flatMap((step) =>
    step.kind === 'sql' ? step.functions : expressionsOf(step).flatMap(functionsIn),
  );
}

function expressionsOf(step: Step): readonly Expression[] {
  if ('assignments' in step) return step.assignments.map(({ value }) => value);
  if (step.kind === 'filter') return step.predicates;
  if (step.kind === 'lateral') return [step.call];
  return step.kind === 'join' ? [...step.conditions, ...(step.mark?.test === 'any' ? [step.mark.operand] : [])] : [];
}
