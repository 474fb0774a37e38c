/**
 * How tasks fill a Distributed Map. It starts at most 100 child executions a second, so each child gets a batch of
 * tasks, and runs up to 40 of them at once in an inline Map.
 */

/** Their names stay well inside the 256 KiB that may pass between states. */
export const MAX_TASKS_IN_A_TURN = 2000;
/** An inline Map runs no more than this at once. */
export const MAX_INLINE_TASKS = 40;
/** Leaves most of a child's history, which may hold 25,000 events, for retries. */
const MAX_TASKS_IN_A_BATCH = 500;
const MIN_WATCHED_TASKS = 4;

interface Batches {
  readonly count: number;
  readonly atOnce: number;
  /** Tasks at once within each. */
  readonly concurrency: number;
}

export function batchesFor(tasks: number, concurrency: number): Batches {
  const atOnce = Math.ceil(Math.min(tasks, concurrency) / MAX_INLINE_TASKS);
  return {
    count: atOnce * Math.ceil(tasks / (atOnce * MAX_TASKS_IN_A_BATCH)),
    atOnce,
    concurrency: Math.min(Math.floor(concurrency / atOnce), MAX_INLINE_TASKS),
  };
}

/** A watcher starts backups for a batch's stragglers. It takes a few peers to tell that a task is one. */
export function hasWatcher(tasks: number, concurrency: number): boolean {
  return tasks >= MIN_WATCHED_TASKS && concurrency > 1;
}
