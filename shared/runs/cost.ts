/** What a run costs on AWS. It is a model: list prices, and rates that are assumed rather than measured there. */
import { GB, MB } from '../bytes.ts';
import type { Cost, TaskRecord, Usage } from '../protocol/record.ts';
import { batchesFor, hasWatcher, MAX_INLINE_TASKS, MAX_TASKS_IN_A_TURN } from './batches.ts';

/** Dollars, in us-east-1. */
const PRICES = {
  gbSecond: 0.0000166667,
  call: 0.2 / 1e6,
  transition: 0.025 / 1000,
  write: 0.005 / 1000,
  read: 0.0004 / 1000,
} as const;

export const MODEL = {
  /** The stack's default, at which a local run is priced. */
  memoryBytes: 2048 * MB,
  /** Of unpacked input, or of shuffled rows as they are in memory, in one task. */
  bytesPerSecond: { mapper: 50 * MB, reducer: 50 * MB },
  /** One request to S3, and its answer. */
  roundTripMs: 30,
  fetchesAtOnce: 16,
  /** A task's own, apart from fetching rows. */
  task: { ms: 150, roundTrips: 3, transitions: 1, reads: 3, writes: 3 },
  /** The coordinator writes each task, and reads its manifest. */
  coordinatorPerTask: { ms: 2, reads: 1, writes: 1 },
  turn: { ms: 200, roundTrips: 4, transitions: 4, reads: 3, writes: 7 },
  /** Once in a run, beyond its turns' own: planning and publishing. */
  run: { roundTrips: 12, reads: 0, writes: 7 },
  /** Starting a child execution of a Distributed Map, its inline Map and its end. */
  transitionsPerBatch: 3,
  /** A watcher's looks at the manifest and the fault of each task in its batch. */
  watcherReadsPerTask: 4,
} as const;

/** A stage that has not run. */
export interface Work {
  readonly role: 'mapper' | 'reducer';
  readonly tasks: number;
  readonly concurrency: number;
  /** Read by all of its tasks together. */
  readonly bytes: number;
  /** The requests that fetch those bytes. */
  readonly fetches: number;
  /** The time that all of its tasks spend on those bytes, if it is known better than from the model's rates. */
  readonly ms?: number;
}

export function usageOfTurns(turns: number, memoryBytes: number = MODEL.memoryBytes): Usage {
  const { turn, run, roundTripMs } = MODEL;
  const total = (figure: keyof typeof run): number => turns * turn[figure] + (turns > 0 ? run[figure] : 0);
  return {
    memoryBytes,
    turns,
    transitions: turns * turn.transitions,
    calls: turns,
    ms: turns * turn.ms + total('roundTrips') * roundTripMs,
    requests: { reads: total('reads'), writes: total('writes') },
  };
}

/** An attempt that did not commit left no figures, so it is taken to have used as much as the one that did. */
export function addTasks(usage: Usage, tasks: readonly TaskRecord[]): Usage {
  const total = (of: (task: TaskRecord) => number): number =>
    tasks.reduce((sum, task) => sum + of(task) * task.attempts, 0);
  const requests = { reads: total((task) => task.requests.reads), writes: total((task) => task.requests.writes) };
  return add(usage, tasks.filter(({ reused }) => !reused).length, {
    calls: total(() => 1),
    ms: total((task) => task.ms),
    requests,
  });
}

export function addWork(usage: Usage, work: Work): Usage {
  const { tasks, fetches, concurrency } = work;
  const ms = tasks * taskMs(work);
  const requests = { reads: tasks * MODEL.task.reads + fetches, writes: tasks * MODEL.task.writes };
  return addBatches(add(usage, tasks, { calls: tasks, ms, requests }), tasks, ms, concurrency);
}

/** How long one of the stage's tasks takes. */
export function taskMs({
  role,
  tasks,
  bytes,
  fetches,
  ms = (1000 * bytes) / MODEL.bytesPerSecond[role],
}: Work): number {
  if (tasks === 0) return 0;
  const roundTrips = MODEL.task.roundTrips + Math.ceil(fetches / tasks / MODEL.fetchesAtOnce);
  return MODEL.task.ms + roundTrips * MODEL.roundTripMs + ms / tasks;
}

/** What running a stage's tasks in Maps adds: child executions, and watchers that each last about as long as a task. */
export function addBatches(usage: Usage, tasks: number, ms: number, concurrency: number): Usage {
  if (!hasWatcher(tasks, concurrency)) return usage;
  const turns = Math.ceil(tasks / MAX_TASKS_IN_A_TURN);
  const batches = turns * batchesFor(Math.ceil(tasks / turns), concurrency).count;
  return {
    ...usage,
    transitions: usage.transitions + batches * (1 + (tasks > MAX_INLINE_TASKS ? MODEL.transitionsPerBatch : 0)),
    calls: usage.calls + batches,
    ms: usage.ms + (batches * ms) / tasks,
    requests: { ...usage.requests, reads: usage.requests.reads + tasks * MODEL.watcherReadsPerTask },
  };
}

/** The time of one function that so many dollars pay for. */
export function msBoughtBy(dollars: number, { memoryBytes }: Usage): number {
  return (1000 * dollars) / (PRICES.gbSecond * (memoryBytes / GB));
}

export function costOf({ memoryBytes, transitions, calls, ms, requests }: Usage): Cost {
  const parts = [
    { name: 'Lambda', dollars: (ms / 1000) * (memoryBytes / GB) * PRICES.gbSecond + calls * PRICES.call },
    { name: 'Step Functions', dollars: transitions * PRICES.transition },
    { name: 'S3 requests', dollars: requests.reads * PRICES.read + requests.writes * PRICES.write },
  ];
  return { dollars: parts.reduce((sum, part) => sum + part.dollars, 0), parts };
}

/** Most runs cost a fraction of a cent. */
export function formatDollars(dollars: number): string {
  return `$${dollars >= 0.1 ? dollars.toFixed(2) : Number(dollars.toPrecision(2))}`;
}

function add(usage: Usage, tasks: number, { calls, ms, requests }: Pick<Usage, 'calls' | 'ms' | 'requests'>): Usage {
  const { reads, writes } = MODEL.coordinatorPerTask;
  return {
    ...usage,
    // Each retry is a transition too.
    transitions: usage.transitions + tasks * MODEL.task.transitions + (calls - tasks),
    calls: usage.calls + calls,
    ms: usage.ms + ms + tasks * MODEL.coordinatorPerTask.ms,
    requests: {
      reads: usage.requests.reads + requests.reads + tasks * reads,
      writes: usage.requests.writes + requests.writes + tasks * writes,
    },
  };
}
