import type { Session } from '../sql/session.ts';
import type { JobCode } from './code/job-code.ts';

export interface OperatorContext {
  readonly session: Session;
  readonly code: JobCode | undefined;
  readonly signal: AbortSignal | undefined;
}

/** What a task needs of an operator that is not SQL. `work` is the plain data that its planning left in the stage. */
export interface OperatorExecution {
  /** Takes the rows of a read, and leaves in `table` those that the stage's query is to see. */
  beforeQuery?(context: OperatorContext, work: unknown, sql: string, table: string): Promise<void>;
  /** Takes the query's rows. It gives a query for the rows to write, or what the task adds to the stage's accumulator. */
  afterQuery(
    context: OperatorContext,
    work: unknown,
    sql: string,
  ): Promise<{ readonly sql: string } | { readonly accumulator: unknown }>;
}
