import type { TaskRef } from '../../shared/protocol/turn.ts';
import definition from '../../statemachines/pipeline.asl.json' with { type: 'json' };
import { execute } from './asl/interpreter.ts';

type Invoke = (event: unknown) => Promise<unknown>;

export type Functions = Readonly<Record<'Coordinator' | 'Mapper' | 'Reducer', Invoke>>;

/** The definition backs off for throttled AWS services. A local retry gains nothing by waiting. */
const RETRY_DELAY_MS = 100;

/** Executes the definition that is deployed, with each function called in this process. */
export async function runStateMachine(
  name: string,
  input: unknown,
  functions: Functions,
  { signal, retryDelayMs = RETRY_DELAY_MS }: { readonly signal?: AbortSignal; readonly retryDelayMs?: number } = {},
): Promise<void> {
  const invoke = async (resource: string, event: unknown): Promise<unknown> => {
    if (resource.includes('Coordinator')) return functions.Coordinator(event);
    // Tasks go through the `lambda:invoke` integration, which wraps an event and its result as `Payload`.
    const { Payload } = event as { Payload: TaskRef };
    return { Payload: (await functions[Payload.role === 'mapper' ? 'Mapper' : 'Reducer'](Payload)) ?? null };
  };
  await execute(definition, input, { context: { Execution: { Name: name } }, invoke, retryDelayMs, signal });
}
