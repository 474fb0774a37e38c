/** What a run costs on AWS. It is a model: list prices, and rates that are assumed rather than measured there. */
import { GB, MB } from '../bytes.ts';
import type { Cost, TaskRecord, Usage } from '../protocol/record.ts';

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
  taskMs: 300,
  /** A task's own, apart from fetching rows. */
  taskRequests: { reads: 3, writes: 3 },
  /** The coordinator writes each task, and reads its manifest. */
  coordinatorRequestsPerTask: { reads: 1, writes: 1 },
  transitionsPerTask: 2,
  turn: { ms: 500, transitions: 4, reads: 8, writes: 8 },
} as const;

/** A stage that has not run. */
export interface Work {
  readonly role: 'mapper' | 'reducer';
  readonly tasks: number;
  /** Read by all of its tasks together. */
  readonly bytes: number;
  /** The requests that fetch those bytes. */
  readonly fetches: number;
}

export function usageOfTurns(turns: number, memoryBytes: number = MODEL.memoryBytes): Usage {
  const { ms, transitions, reads, writes } = MODEL.turn;
  return {
    memoryBytes,
    turns,
    transitions: turns * transitions,
    calls: turns,
    ms: turns * ms,
    requests: { reads: turns * reads, writes: turns * writes },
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

export function addWork(usage: Usage, { role, tasks, bytes, fetches }: Work): Usage {
  return add(usage, tasks, {
    calls: tasks,
    ms: tasks * MODEL.taskMs + (1000 * bytes) / MODEL.bytesPerSecond[role],
    requests: { reads: tasks * MODEL.taskRequests.reads + fetches, writes: tasks * MODEL.taskRequests.writes },
  });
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
  const { reads, writes } = MODEL.coordinatorRequestsPerTask;
  return {
    ...usage,
    // Each retry is a transition too.
    transitions: usage.transitions + tasks * MODEL.transitionsPerTask + (calls - tasks),
    calls: usage.calls + calls,
    ms: usage.ms + ms,
    requests: {
      reads: usage.requests.reads + requests.reads + tasks * reads,
      writes: usage.requests.writes + requests.writes + tasks * writes,
    },
  };
}
