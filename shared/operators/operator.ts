import type { OperatorExecution } from '../execute/operator.ts';
import type { OperatorPlanning } from '../plan/operator.ts';

/** A kind of table that is not SQL, from its definition to its tasks. */
export interface Operator extends OperatorPlanning, OperatorExecution {
  /** Merges the accumulators of a stage's tasks, given in task order. */
  merge?(accumulators: readonly unknown[]): unknown;
}
