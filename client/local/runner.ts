import { tmpdir } from 'node:os';
import { cancelRun } from '../../shared/coordinate/coordinator.ts';
import type { StoredRequest } from '../../shared/coordinate/run.ts';
import { PintailError, UsageError } from '../../shared/errors.ts';
import { RunLayout } from '../../shared/protocol/layout.ts';
import type { RunRecord } from '../../shared/protocol/record.ts';
import type { Runtime } from '../../shared/runtime.ts';
import { stopUsingPipes } from '../../shared/sources/bytes/feed.ts';
import { createStore } from '../../shared/stores/create-store.ts';
import { readJson } from '../../shared/stores/objects.ts';
import { evictCache, localCacheLimit } from '../cache.ts';
import type { ExecutionInput, Runner } from '../runner.ts';
import { createLocalFunctions } from './functions.ts';
import { defaultHome, endLease, isLeased, pruneRuns, takeLease, tempFolderOf } from './home.ts';
import { createJobLoader } from './load-job.ts';
import { localConcurrency, taskLimits } from './machine.ts';
import { TaskSlots } from './slots.ts';
import { type Functions, runStateMachine } from './state-machine.ts';
import { TaskThreads } from './threads.ts';

const CANCEL_CHECK_MS = 250;

export interface LocalOptions extends Partial<Pick<Runtime, 'store' | 'home' | 'limits' | 'loadJob'>> {
  /** Keeps a successful run's shuffle data and manifests. */
  readonly keepScratch?: boolean;
  readonly retryDelayMs?: number;
  /** Spreads a large run's tasks over threads, which make their own store and load jobs by name or path. */
  readonly threads?: boolean;
  /** Shared with other runners, whose runs then share the machine's cores with this one's. */
  readonly slots?: TaskSlots;
  /** Set inside a user's program, where the size of libuv's thread pool can be neither set nor known. */
  readonly embedded?: boolean;
  /** Wraps the handlers that the state machine calls, so that tests can inject faults. */
  readonly intercept?: (functions: Functions) => Functions;
}

/** Runs on this machine. Runs that overlap share its cores. */
export function createLocalRunner(options: LocalOptions = {}): Runner {
  const { home = defaultHome(), store = createStore(), intercept = (functions) => functions } = options;
  const { slots = new TaskSlots(), embedded = false } = options;
  if (embedded) stopUsingPipes();
  const runtimeFor = (concurrency: number, tempFolder: string): Runtime => ({
    store,
    home,
    tempFolder,
    concurrency,
    limits: options.limits ?? taskLimits(home, concurrency),
    loadJob: options.loadJob ?? createJobLoader(),
  });
  const runtime = runtimeFor(localConcurrency(embedded), tmpdir());

  async function execute(name: string, input: ExecutionInput, outer?: AbortSignal): Promise<void> {
    const runId = 'resume' in input ? input.resume : name;
    if (isLeased(home, runId)) throw new UsageError(`Run ${runId} is still running.`);
    const cacheLimit = 'resume' in input || input.incremental ? localCacheLimit() : undefined;
    takeLease(home, runId);
    const concurrency = localConcurrency(embedded, await wantedConcurrency(runtime, input));

    const cancelled = new AbortController();
    const signal = AbortSignal.any(outer ? [outer, cancelled.signal] : [cancelled.signal]);
    const interrupt = new AbortController();
    const own = { ...runtimeFor(concurrency, tempFolderOf(home, runId)), signal: interrupt.signal };
    const threads = options.threads ? new TaskThreads(own, runId, embedded) : undefined;
    const functions = createLocalFunctions(own, runId, slots, threads);
    const release = slots.reserve(concurrency);
    const watch = watchForCancel(runtime, runId, cancelled);
    let succeeded = false;
    try {
      await runStateMachine(name, input, intercept(functions), { signal, retryDelayMs: options.retryDelayMs });
      succeeded = true;
    } finally {
      clearInterval(watch);
      await functions.stop(interrupt);
      release();
      await endLease(home, runId, { keepScratch: !succeeded || options.keepScratch === true })
        .then(() => pruneRuns(home, runId))
        .then(() => (cacheLimit === undefined ? undefined : evictCache(home, cacheLimit)))
        // Tidying up is no part of the run, and must not hide how it ended.
        .catch(() => {});
    }
  }

  return {
    runtime,
    execute,
    prepare: async (request) => request,
    async cancel(runId) {
      if (await store.stat(new RunLayout(runtime, runId).request)) await cancelRun(runtime, runId);
    },
    isAlive: (runId) => isLeased(home, runId),
  };
}

/** The request is not checked yet: that is the coordinator's job, so that a bad one is recorded. */
async function wantedConcurrency(runtime: Runtime, input: ExecutionInput): Promise<number | undefined> {
  const stored =
    'resume' in input && (await readJson<StoredRequest>(runtime.store, new RunLayout(runtime, input.resume).request));
  const wanted = ((stored ? stored.input : input) as { concurrency?: number } | null)?.concurrency;
  return Number.isInteger(wanted) && Number(wanted) > 0 ? wanted : undefined;
}

/** `pintail cancel` in another process can only mark the run. A resumed run may still bear an earlier mark. */
function watchForCancel(runtime: Runtime, runId: string, cancelled: AbortController): NodeJS.Timeout {
  const since = new Date().toISOString();
  return setInterval(async () => {
    const record = await readJson<RunRecord>(runtime.store, new RunLayout(runtime, runId).record).catch(
      () => undefined,
    );
    if (record?.status !== 'cancelled' || (record.endedAt ?? '') < since) return;
    cancelled.abort(new PintailError(`Run ${runId} was cancelled.`));
  }, CANCEL_CHECK_MS);
}
