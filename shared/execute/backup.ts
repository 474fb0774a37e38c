/**
 * Speculative execution. The last item of a batch is a watcher, which starts once every task has. It waits for their
 * manifests, and runs a second attempt at any task that takes far longer than the others. The first to commit counts.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import pMap from 'p-map';
import { PintailError } from '../errors.ts';
import { RunLayout } from '../protocol/layout.ts';
import type { Manifest } from '../protocol/task.ts';
import type { Watcher } from '../protocol/turn.ts';
import type { Runtime } from '../runtime.ts';
import { readJson } from '../stores/objects.ts';

/** A straggler has run this many times as long as the median task of its stage. */
const TIMES_THE_MEDIAN = 2;
/** The batch cannot end before its watcher does, so a wait is a small share of the time so far. */
const POLL = { share: 0.05, minMs: 50, maxMs: 2000 };

/** A Map waits for all of its items, but ends when one fails. The state machine catches this, and goes on. */
class BatchFinished extends PintailError {
  override readonly name = 'BatchFinished';
}

/** Runs one attempt at a task. */
type Attempt = (runtime: Runtime, name: string) => Promise<void>;

interface Watched {
  readonly name: string;
  readonly stage: string;
  readonly task: string;
  isOver: boolean;
  isBackedUp: boolean;
  ms?: number;
}

/** Never fails but with `BatchFinished`: the tasks do not depend on it. */
export async function watchBatch(
  runtime: Runtime,
  run: string,
  { watch: names, ms }: Watcher,
  attempt: Attempt,
): Promise<void> {
  const tasks = names.map((name): Watched => {
    const [stage = '', task = ''] = name.split('/');
    return { name, stage, task, isOver: false, isBackedUp: false };
  });
  await watch(withSignal(runtime, AbortSignal.timeout(ms)), run, tasks, attempt).catch(() => {});
  if (tasks.every(({ isOver }) => isOver) && tasks.some(({ isBackedUp }) => isBackedUp))
    throw new BatchFinished('Every task of the batch has ended, so a straggler need not be waited for.');
}

async function watch(runtime: Runtime, run: string, tasks: readonly Watched[], attempt: Attempt): Promise<void> {
  const { store, signal, stragglerMs = 0 } = runtime;
  const layout = new RunLayout(runtime, run);
  const look = async (watched: Watched): Promise<void> => {
    const { stage, task } = watched;
    // A task that needs a new schema, or is too large, ends with a fault in place of a manifest.
    const [manifest, fault] = await Promise.all([
      readJson<Partial<Manifest>>(store, layout.manifest(stage, task)),
      store.stat(layout.fault(stage, task)),
    ]);
    Object.assign(watched, { isOver: Boolean(manifest ?? fault), ms: manifest?.record?.ms });
  };
  const open = (): Watched[] => tasks.filter(({ isOver }) => !isOver);
  const startedAt = Date.now();
  for (let nextCheck = stragglerMs; ; ) {
    signal?.throwIfAborted();
    const elapsed = Date.now() - startedAt;
    const last = open().at(-1);
    if (!last) return;
    // Only the task that started last is polled, which keeps the requests few.
    await look(last);
    if (!last.isOver && elapsed < nextCheck) {
      await sleep(Math.min(Math.max(elapsed * POLL.share, POLL.minMs), POLL.maxMs), undefined, { signal });
      continue;
    }
    await pMap(open(), look, { concurrency: 32 });
    if (elapsed < nextCheck) continue;

    nextCheck = elapsed + stragglerMs / 2;
    const begun = await pMap(open(), ({ stage, task }) => store.stat(layout.attempt(stage, task, 1)));
    // A task that has not begun is being throttled, and needs this function's place more than any backup does.
    if (!begun.every(Boolean) || (await store.stat(layout.record))) return;
    const straggler = open().find((own) => !own.isBackedUp && elapsed > TIMES_THE_MEDIAN * medianMs(tasks, own.stage));
    if (!straggler) continue;
    straggler.isBackedUp = true;
    await untilCommitted(runtime, run, straggler.name, attempt).catch(() => {});
    nextCheck = 0;
  }
}

/** Infinite until more than half of the stage's tasks in the batch have finished. */
function medianMs(tasks: readonly Watched[], stage: string): number {
  const times = tasks.filter((own) => own.stage === stage).map(({ ms = Number.MAX_VALUE }) => ms);
  return times.sort((a, b) => a - b)[times.length >> 1] ?? Number.MAX_VALUE;
}

/** Runs an attempt, and stops it if another commits first, so that the loser of a race is not paid for to its end. */
export async function untilCommitted(runtime: Runtime, run: string, name: string, attempt: Attempt): Promise<void> {
  const { store, stragglerMs } = runtime;
  if (stragglerMs === undefined) return attempt(runtime, name);
  const [stage = '', task = ''] = name.split('/');
  const manifest = new RunLayout(runtime, run).manifest(stage, task);
  const lost = new AbortController();
  const poll = setInterval(
    async () => (await store.stat(manifest).catch(() => undefined)) && lost.abort(),
    stragglerMs,
  );
  try {
    await attempt(withSignal(runtime, lost.signal), name);
  } catch (error) {
    if (!lost.signal.aborted) throw error;
  } finally {
    clearInterval(poll);
  }
}

/** An attempt that this signal stops records no fault. */
function withSignal(runtime: Runtime, signal: AbortSignal): Runtime {
  return { ...runtime, signal: runtime.signal ? AbortSignal.any([runtime.signal, signal]) : signal };
}
