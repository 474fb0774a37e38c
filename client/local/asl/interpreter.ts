/** Runs a state machine in this process, by the rules of Step Functions, except that retries wait a fixed time. */
import { setTimeout as sleep } from 'node:timers/promises';
import pMap from 'p-map';
import { checkSupported, type Machine, type State } from './definition.ts';
import { fill, insert, StatesRuntimeError, select } from './paths.ts';

export interface Execution {
  /** What `$$` stands for. */
  readonly context: object;
  readonly invoke: (resource: string, event: unknown) => Promise<unknown>;
  readonly retryDelayMs: number;
  /** Ends the execution at once. Calls that are under way are left to the caller to end. */
  readonly signal?: AbortSignal;
}

const DEFAULT_MAX_ATTEMPTS = 3;

/** Gives the machine's output, or throws the error that it failed with. */
export async function execute(machine: Machine, input: unknown, execution: Execution): Promise<unknown> {
  checkSupported(machine);
  const { signal } = execution;
  let abort = (): void => {};
  try {
    return await new Promise((resolve, reject) => {
      abort = () => reject(signal?.reason);
      signal?.addEventListener('abort', abort);
      runMachine(machine, asJson(input), execution).then(resolve, reject);
    });
  } finally {
    signal?.removeEventListener('abort', abort);
  }
}

async function runMachine({ StartAt, States }: Machine, input: unknown, execution: Execution): Promise<unknown> {
  let step: Step = { next: StartAt, output: input };
  while (step.next !== undefined) {
    const state = States[step.next];
    if (!state) throw new StatesRuntimeError(`There is no state ${step.next}.`);
    step = await runWithRecovery(state, step.output, execution);
  }
  return step.output;
}

interface Step {
  readonly next: string | undefined;
  readonly output: unknown;
}

async function runWithRecovery(state: State, input: unknown, execution: Execution): Promise<Step> {
  const retries = new Map<object, number>();
  for (;;) {
    execution.signal?.throwIfAborted();
    try {
      return await runState(state, input, execution);
    } catch (error) {
      if (error instanceof StatesRuntimeError) throw error;
      const { name, message } = error instanceof Error ? error : new Error(String(error));
      const matches = ({ ErrorEquals }: { ErrorEquals: readonly string[] }): boolean =>
        ErrorEquals.includes(name) || ErrorEquals.includes('States.ALL');
      // Only the first retrier that matches counts, even when it has no attempts left.
      const retrier = state.Retry?.find(matches);
      const made = (retrier && retries.get(retrier)) ?? 0;
      if (retrier && made < (retrier.MaxAttempts ?? DEFAULT_MAX_ATTEMPTS)) {
        retries.set(retrier, made + 1);
        await sleep(execution.retryDelayMs);
        continue;
      }
      const catcher = state.Catch?.find(matches);
      if (!catcher) throw error;
      return { next: catcher.Next, output: insert(catcher.ResultPath ?? '$', input, { Error: name, Cause: message }) };
    }
  }
}

async function runState(state: State, input: unknown, execution: Execution): Promise<Step> {
  const { context } = execution;
  const at = (path: string): unknown => select(path, input, context);
  const parameters = state.Parameters ? fill(state.Parameters, input, context) : input;
  const finish = (result: unknown, next = state.Next): Step => ({
    next,
    output: select(state.OutputPath ?? '$', insert(state.ResultPath ?? '$', input, result), context),
  });
  switch (state.Type) {
    case 'Pass':
    case 'Succeed':
      return finish(parameters);
    case 'Task':
      return finish(asJson(await execution.invoke(state.Resource ?? '', asJson(parameters))));
    case 'Map':
      return finish(await runMap(state, input, execution));
    case 'Choice': {
      const next = state.Choices?.find((choice) => at(choice.Variable) === choice.StringEquals)?.Next ?? state.Default;
      if (next === undefined) throw new StatesRuntimeError('No choice matched, and there is no Default.');
      return finish(input, next);
    }
    case 'Fail':
      throw Object.assign(new Error(String(at(state.CausePath ?? ''))), { name: String(at(state.ErrorPath ?? '')) });
    default:
      throw new StatesRuntimeError(`The local interpreter does not know ${state.Type} states.`);
  }
}

/** The first item to fail fails the Map: no more are started, and those under way take no further step. */
async function runMap(state: State, input: unknown, execution: Execution): Promise<unknown[]> {
  const { ItemsPath = '$', ItemSelector, ItemProcessor, MaxConcurrencyPath } = state;
  const items = select(ItemsPath, input, execution.context);
  if (!Array.isArray(items) || !ItemProcessor) throw new StatesRuntimeError('A Map needs items and an ItemProcessor.');
  const limit = MaxConcurrencyPath ? Number(select(MaxConcurrencyPath, input, execution.context)) : 0;
  const ended = new AbortController();
  const signal = execution.signal ? AbortSignal.any([execution.signal, ended.signal]) : ended.signal;
  const runItem = (Value: unknown, Index: number): Promise<unknown> => {
    const context = { ...execution.context, Map: { Item: { Value, Index } } };
    const item = ItemSelector ? fill(ItemSelector, input, context) : Value;
    return runMachine(ItemProcessor, item, { ...execution, signal });
  };
  try {
    return await pMap(items, runItem, { concurrency: limit || Number.POSITIVE_INFINITY });
  } finally {
    ended.abort();
  }
}

/** A JSON round trip, as every Lambda payload makes. */
function asJson(value: unknown): unknown {
  return JSON.parse(JSON.stringify(value ?? null));
}
