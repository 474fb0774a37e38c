/** Hands the unfinished tasks to one of the state machine's two Maps. */
import type { Plan } from '../plan/plan.ts';
import { digestOf, roleOf } from '../protocol/stage.ts';
import type { Batch, TaskRef, Turn } from '../protocol/turn.ts';
import { batchesFor, MAX_INLINE_TASKS, MAX_TASKS_IN_A_TURN } from '../runs/batches.ts';
import type { Progress } from './progress.ts';
import type { Run } from './run.ts';

/** An inline task adds seven events to the execution's history, which may hold 25,000. A Distributed Map's add none. */
const MAX_INLINE_TASKS_IN_A_RUN = 800;

/** Under a LIMIT, a stage's tasks start in waves of 1, 3, 12, 48 and so on, until they have enough rows. */
const WAVE_GROWTH = 3;

/** Names the work that is open. It changes when a stage starts or ends, a task is divided, or the run is resumed. */
export function roundOf({ started }: Progress, resumes: number): string {
  return digestOf([resumes, [...started].map(([id, { tasks }]) => `${id} ${tasks.length}`).sort()]);
}

/** Undefined if no task is unfinished. */
export function nextMap(run: Run, { tuning }: Plan, progress: Progress, round: string): Turn | undefined {
  const tasks = pendingTasks(progress).slice(0, MAX_TASKS_IN_A_TURN);
  if (tasks.length === 0) return undefined;
  const tasksSoFar = [...progress.finished.values()].reduce((sum, { manifests }) => sum + manifests.length, 0);
  if (tasks.length <= MAX_INLINE_TASKS && tasksSoFar < MAX_INLINE_TASKS_IN_A_RUN) {
    return { run: run.id, next: 'inlineMap', round, tasks, concurrency: tuning.concurrency };
  }
  const { count, atOnce, concurrency } = batchesFor(tasks.length, tuning.concurrency);
  const edge = (index: number): number => Math.round((index * tasks.length) / count);
  const batches = Array.from(
    { length: count },
    (_, index): Batch => ({ tasks: tasks.slice(edge(index), edge(index + 1)), concurrency }),
  );
  return { run: run.id, next: 'distributedMap', round, batches, concurrency: atOnce };
}

function pendingTasks({ stages, started }: Progress): TaskRef[] {
  return stages.flatMap((stage) => {
    const { tasks = [], done } = started.get(stage.id) ?? {};
    const open = tasks.filter((task) => !done?.has(task));
    const wave = stage.limit === undefined ? open.length : Math.max(1, (tasks.length - open.length) * WAVE_GROWTH);
    return open.slice(0, wave).map((task) => ({ task: `${stage.id}/${task}`, role: roleOf(stage) }));
  });
}
