import pMap from 'p-map';
import type { Plan } from '../plan/plan.ts';
import type { ShuffleObject } from '../protocol/segment.ts';
import type { Stage, StageRead } from '../protocol/stage.ts';
import type { Task, TaskList } from '../protocol/task.ts';
import { agreeOn } from '../stores/objects.ts';
import { coarseWidth, isMerge } from './merge.ts';
import type { RunPlan } from './plans.ts';
import { finishedByCache, manifestsOf, type Progress } from './progress.ts';
import type { Run } from './run.ts';
import { keepWarm, REQUESTS_AT_ONCE } from './state.ts';
import { submitTasks } from './submit.ts';
import { checkFits, shareOut } from './tasks.ts';

const STAGES_AT_ONCE = { concurrency: 8 };

/** Writes the tasks of the stages that are ready, and adds those to `progress.started`, which `save` then stores. */
export async function startStages(
  run: Run,
  plan: RunPlan,
  progress: Progress,
  save: () => Promise<void>,
): Promise<void> {
  const { runtime, layout } = run;
  const writeTasks = async (stage: Stage): Promise<TaskList> => {
    const tasks = tasksOf(run, plan, progress, stage);
    const started = await submitTasks(run, plan, tasks);
    const done = finishedByCache(stage, started) ? new Set(started.tasks) : started.done;
    progress.started.set(stage.id, { ...started, done });
    return { stage, tasks: tasks.map(({ id }) => id) };
  };
  const commit = async (list: TaskList): Promise<void> => {
    const uri = layout.taskList(list.stage.id);
    keepWarm(run, uri, await agreeOn(runtime.store, uri, list));
  };
  const lists = await pMap(progress.ready, writeTasks, STAGES_AT_ONCE);
  await Promise.all([pMap(lists, commit, REQUESTS_AT_ONCE), save()]);
}

export function tasksOf({ runtime, startedAt }: Run, plan: Plan, progress: Progress, stage: Stage): Task[] {
  const objectsOf = (read: StageRead): ShuffleObject[] =>
    manifestsOf(progress, read.stages).flatMap(({ object }) => object ?? []);
  checkFits(stage, objectsOf, runtime.limits);
  const shared = shareOut(plan, stage, objectsOf);
  const { exchange } = stage;
  const width =
    'buckets' in exchange && !isMerge(stage) ? coarseWidth(runtime, shared.length, exchange.buckets) : undefined;
  return shared.map((shares, index) => ({ id: String(index), stage, now: startedAt, code: plan.code, shares, width }));
}
