/** Hands the unfinished tasks to one of the state machine's two Maps. */
import type { Plan } from '../plan/plan.ts';
import { digestOf, roleOf } from '../protocol/stage.ts';
import type { Batch, TaskRef, Turn } from '../protocol/turn.ts';
import { batchesFor, hasWatcher, MAX_INLINE_TASKS, MAX_TASKS_IN_A_TURN } from '../runs/batches.ts';
import type { Progress } from './progress.ts';
import type { Run } from './run.ts';

/** An inline task adds seven events to the execution's history, which may hold 25,000. A Distributed Map's add none. */
const MAX_INLINE_TASKS_IN_A_RUN = 800;

/** Under a LIMIT, a stage's tasks start in waves of 1, 3, 12, 48 and so on, until they have enough rows. */
const WAVE_GROWTH = 3;

/** Lambda's limit. */
const MAX_CALL_MS = 900_000;

type Pending = TaskRef & { readonly task: string };

/** Names the work that is open. It changes when a stage starts or ends, a task is divided, or the run is resumed. */
export function roundOf({ started }: Progress, resumes: number): string {
  return digestOf([resumes, [...started].map(([id, { tasks }]) => `${id} ${tasks.length}`).sort()]);
}

/** Undefined if no task is unfinished. `backupMs` is the time that the budget leaves for backups, for each task. */
export function nextMap(
  run: Run,
  { tuning }: Plan,
  progress: Progress,
  round: string,
  backupMs: number,
): Turn | undefined {
  const tasks = pendingTasks(progress).slice(0, MAX_TASKS_IN_A_TURN);
  if (tasks.length === 0) return undefined;
  const { count, atOnce, concurrency } = batchesFor(tasks.length, tuning.concurrency);
  const batchOf = (own: readonly Pending[]): Batch => {
    const ms = Math.floor(Math.min(backupMs * own.length, MAX_CALL_MS));
    const isWatched = hasWatcher(own.length, concurrency) && ms > 2 * (run.runtime.stragglerMs ?? Infinity);
    // The mapper's role may read all that any task does.
    const watcher: TaskRef = { task: { watch: own.map(({ task }) => task), ms }, role: 'mapper' };
    return { tasks: isWatched ? [...own, watcher] : own, concurrency };
  };

  const tasksSoFar = [...progress.finished.values()].reduce((sum, { manifests }) => sum + manifests.length, 0);
  if (tasks.length <= MAX_INLINE_TASKS && tasksSoFar < MAX_INLINE_TASKS_IN_A_RUN)
    return { run: run.id, next: 'inlineMap', round, ...batchOf(tasks) };
  const edge = (index: number): number => Math.round((index * tasks.length) / count);
  const batches = Array.from({ length: count }, (_, index) => batchOf(tasks.slice(edge(index), edge(index + 1))));
  return { run: run.id, next: 'distributedMap', round, batches, concurrency: atOnce };
}

function pendingTasks({ stages, started }: Progress): Pending[] {
  return stages.flatMap((stage) => {
    const { tasks = [], done } = started.get(stage.id) ?? {};
    const open = tasks.filter((task) => !done?.has(task));
    const wave = stage.limit === undefined ? open.length : Math.max(1, (tasks.length - open.length) * WAVE_GROWTH);
    return open.slice(0, wave).map((task) => ({ task: `${stage.id}/${task}`, role: roleOf(stage) }));
  });
}
