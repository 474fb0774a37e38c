import { DescribeExecutionCommand, SFNClient, StartExecutionCommand, StopExecutionCommand } from '@aws-sdk/client-sfn';
import type { RunError } from '../protocol/record.ts';

export interface Execution {
  readonly running: boolean;
  /** Null unless it has ended, and not in success. */
  readonly error: RunError | null;
}

/** One state machine's executions, by name. */
export interface Executions {
  /** Does nothing if the name is taken: names make a repeated start harmless. */
  start(name: string, input: unknown): Promise<'started' | 'taken'>;
  describe(name: string): Promise<Execution | undefined>;
  stop(name: string): Promise<void>;
}

export function createExecutions(stateMachineArn: string): Executions {
  const region = stateMachineArn.split(':')[3];
  const client = new SFNClient({
    region,
    maxAttempts: 6,
    requestHandler: { connectionTimeout: 10_000, socketTimeout: 30_000 },
  });
  const arnOf = (name: string): string => `${stateMachineArn.replace(':stateMachine:', ':execution:')}:${name}`;

  return {
    start: (name, input) =>
      client
        .send(new StartExecutionCommand({ stateMachineArn, name, input: JSON.stringify(input) }))
        .then(() => 'started' as const, when('ExecutionAlreadyExists', 'taken' as const)),

    async describe(name) {
      const found = await client
        .send(new DescribeExecutionCommand({ executionArn: arnOf(name) }))
        .catch(when('ExecutionDoesNotExist', undefined));
      if (!found) return undefined;
      const { status = 'RUNNING', error, cause } = found;
      if (status === 'RUNNING' || status === 'SUCCEEDED') return { running: status === 'RUNNING', error: null };
      return { running: false, error: { name: error ?? status, message: cause ?? `The execution is ${status}.` } };
    },

    async stop(name) {
      await client
        .send(
          new StopExecutionCommand({ executionArn: arnOf(name), error: 'Cancelled', cause: 'The run was cancelled.' }),
        )
        .catch(when('ExecutionDoesNotExist', undefined));
    },
  };
}

function when<T>(name: string, value: T): (error: Error) => T {
  return (error) => {
    if (error.name === name) return value;
    throw error;
  };
}
