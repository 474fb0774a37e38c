import { ExecutionError, StateMachine, type StateMachineDefinition } from 'aws-local-stepfunctions';
import type { TaskRef } from '../../shared/protocol/turn.ts';
import definition from '../../statemachines/pipeline.asl.json' with { type: 'json' };

type Invoke = (event: unknown) => Promise<unknown>;

export type Functions = Readonly<Record<'Coordinator' | 'Mapper' | 'Reducer', Invoke>>;

interface State {
  readonly Type: string;
  readonly Resource?: string;
  readonly ItemProcessor?: { readonly States: Readonly<Record<string, State>> };
}

/** The definition's waits suit a throttled service. A disk does not get better with time. */
const RETRY_DELAY_MS = 100;

/** Executes the definition that is deployed, with each function called in this process. */
export async function runStateMachine(
  name: string,
  input: unknown,
  functions: Functions,
  { signal, retryDelayMs = RETRY_DELAY_MS }: { readonly signal?: AbortSignal; readonly retryDelayMs?: number } = {},
): Promise<void> {
  signal?.throwIfAborted();
  const tasks = taskStates(definition.States);
  // Validation takes half a second, and a test does it instead.
  const machine = new StateMachine(definition as StateMachineDefinition, { validationOptions: { noValidate: true } });
  const execution = machine.run(JSON.parse(JSON.stringify(input)), {
    context: { Execution: { Name: name } },
    overrides: {
      taskResourceLocalHandlers: Object.fromEntries(
        tasks.map(([state, resource]) => [state, lendingWithResolvers(invokerOf(resource, functions))]),
      ) as never,
      retryIntervalOverrides: Object.fromEntries(tasks.map(([state]) => [state, retryDelayMs])),
    },
  });
  signal?.addEventListener('abort', execution.abort);
  try {
    await execution.result;
  } catch (error) {
    signal?.throwIfAborted();
    throw error instanceof ExecutionError ? error.cause : error;
  } finally {
    signal?.removeEventListener('abort', execution.abort);
  }
}

function taskStates(states: Readonly<Record<string, State>>): (readonly [state: string, resource: string])[] {
  return Object.entries(states).flatMap(([name, { Resource, ItemProcessor }]) => {
    if (ItemProcessor) return taskStates(ItemProcessor.States);
    return Resource ? [[name, Resource] as const] : [];
  });
}

/** Tasks go through the `lambda:invoke` integration, which wraps an event and its result as `Payload`. */
function invokerOf(resource: string, { Coordinator, Mapper, Reducer }: Functions): Invoke {
  if (!resource.endsWith(':lambda:invoke')) return Coordinator;
  return async (parameters) => {
    const { Payload } = parameters as { Payload: TaskRef };
    return { Payload: await (Payload.role === 'mapper' ? Mapper : Reducer)(Payload) };
  };
}

/**
 * The interpreter calls `Promise.withResolvers`, which Node 20 lacks, right after it has called a task's function and
 * in the same tick. It is defined for that one call, so the program around us never sees a changed `Promise`.
 */
function lendingWithResolvers(invoke: Invoke): Invoke {
  const lender = Promise as { withResolvers?: () => object };
  const withResolvers = (): object => {
    delete lender.withResolvers;
    const settlers = {};
    const promise = new Promise((resolve, reject) => Object.assign(settlers, { resolve, reject }));
    return { promise, ...settlers };
  };
  return (event) => {
    const result = invoke(event);
    lender.withResolvers ??= withResolvers;
    return result;
  };
}
