import pMap from 'p-map';
import type { Plan } from '../plan/plan.ts';
import type { ShuffleObject } from '../protocol/segment.ts';
import { digestOf, roleOf, type Stage, type StageRead } from '../protocol/stage.ts';
import type { Task } from '../protocol/task.ts';
import type { Turn } from '../protocol/turn.ts';
import { agreeOn } from '../stores/objects.ts';
import { coarseWidth, isMerge } from './merge.ts';
import { manifestsOf, type Progress, REQUESTS_AT_ONCE } from './progress.ts';
import type { Run } from './run.ts';
import { checkFits, shareOut } from './tasks.ts';

/** Their names stay well inside the 256 KiB that may pass between states. */
const MAX_TASKS_IN_A_TURN = 2000;
/** An inline Map runs no more than this at once. */
const MAX_INLINE_TASKS = 40;
/** An inline task adds about ten events to the execution's history, which may hold 25,000. A Distributed Map's add none. */
const MAX_INLINE_TASKS_IN_A_RUN = 800;

/** Writes the tasks of the stages that are ready. Duplicate turns write the same tasks, so no claim is needed for them. */
export async function startStages(run: Run, plan: Plan, progress: Progress): Promise<void> {
  const { store, limits } = run.runtime;
  const objectsOf = (read: StageRead): ShuffleObject[] =>
    manifestsOf(progress, read.stages).flatMap(({ object }) => object ?? []);
  const start = async (stage: Stage): Promise<void> => {
    checkFits(stage, objectsOf, limits);
    const shared = shareOut(plan, stage, objectsOf);
    const { exchange } = stage;
    const width =
      'buckets' in exchange && !isMerge(stage) ? coarseWidth(run.runtime, shared.length, exchange.buckets) : undefined;
    const tasks = shared.map(
      (shares, index): Task => ({ id: String(index), stage, now: run.startedAt, code: plan.code, shares, width }),
    );
    await pMap(
      tasks,
      (task) => store.write(run.layout.task(stage.id, task.id), JSON.stringify(task)),
      REQUESTS_AT_ONCE,
    );
    const taskList = await agreeOn(
      store,
      run.layout.taskList(stage.id),
      tasks.map((task) => task.id),
    );
    progress.started.set(stage.id, { tasks: taskList, done: new Set() });
  };
  await pMap(progress.ready, start, { concurrency: 4 });
}

/** Names the work that is open. It changes when a stage starts or ends, a task is divided, or the run is resumed. */
export function roundOf({ started }: Progress, resumes: number): string {
  return digestOf([resumes, [...started].map(([id, { tasks }]) => `${id} ${tasks.length}`).sort()]);
}

export function nextTurn(run: Run, plan: Plan, { stages, started, finished }: Progress, round: string): Turn {
  const pending = stages.flatMap((stage) => {
    const { tasks = [], done } = started.get(stage.id) ?? {};
    return tasks
      .filter((task) => !done?.has(task))
      .map((task) => ({ task: `${stage.id}/${task}`, role: roleOf(stage) }));
  });
  if (pending.length === 0) return { run: run.id, next: 'publish' };
  const tasksSoFar = [...finished.values()].reduce((sum, { manifests }) => sum + manifests.length, 0);
  const inline = pending.length <= MAX_INLINE_TASKS && tasksSoFar < MAX_INLINE_TASKS_IN_A_RUN;
  return {
    run: run.id,
    next: inline ? 'inlineMap' : 'distributedMap',
    round,
    tasks: pending.slice(0, MAX_TASKS_IN_A_TURN),
    concurrency: plan.tuning.concurrency,
  };
}
