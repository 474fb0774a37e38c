import { setTimeout as sleep } from 'node:timers/promises';
import { createCoordinator } from '../../functions/coordinator.ts';
import { createMapper } from '../../functions/mapper.ts';
import { createReducer } from '../../functions/reducer.ts';
import { RunLayout } from '../../shared/protocol/layout.ts';
import type { Runtime } from '../../shared/runtime.ts';
import { readJson } from '../../shared/stores/objects.ts';
import type { TaskSlots } from './slots.ts';
import type { Functions } from './state-machine.ts';
import type { TaskThreads } from './threads.ts';

/** An interrupted query ends at once, but a job's own function or a stalled download may not. */
const STOP_GRACE_MS = 2000;

export interface LocalFunctions extends Functions {
  /** Starts nothing more, lets a publish finish, and ends the other calls through the runtime's signal. */
  stop(interrupt: AbortController): Promise<void>;
}

/**
 * The deployed handlers, for one execution. When an item of a Map fails, the interpreter moves on while other items
 * still run or wait for a slot, so each call of the coordinator first ends the round of tasks before it.
 */
export function createLocalFunctions(
  runtime: Runtime,
  runId: string,
  slots: TaskSlots,
  threads?: TaskThreads,
): LocalFunctions {
  const coordinator = createCoordinator(runtime);
  const calls = new Set<Promise<unknown>>();
  let round: object | undefined;
  let stopped = false;

  const track = <T>(call: Promise<T>): Promise<T> => {
    calls.add(call);
    return call.finally(() => calls.delete(call));
  };
  const inSlot = (worker: (event: unknown) => Promise<unknown>) => (event: unknown) => {
    const own = round;
    return slots.run(async () => (own && own === round ? track(threads?.run(event, worker) ?? worker(event)) : null));
  };

  return {
    Mapper: inSlot(createMapper(runtime)),
    Reducer: inSlot(createReducer(runtime)),
    async Coordinator(event) {
      round = undefined;
      await Promise.allSettled(calls);
      if (stopped) return null;
      const turn = await track(coordinator(event));
      if (!stopped) round = {};
      return turn;
    },
    async stop(interrupt) {
      [stopped, round] = [true, undefined];
      const { decision } = new RunLayout(runtime, runId);
      const isPublishing = calls.size > 0 && (await readJson(runtime.store, decision).catch(() => {})) === 'publish';
      if (isPublishing) await Promise.allSettled(calls);
      interrupt.abort();
      await Promise.race([Promise.allSettled(calls), sleep(STOP_GRACE_MS, undefined, { ref: false })]);
    },
  };
}
