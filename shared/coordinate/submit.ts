/** Puts tasks in the store for workers to run. In an incremental run, what the cache knows of a task stands in for running it. */
import pMap from 'p-map';
import { markUsed } from '../cache/entries.ts';
import { asReused, copyOut, findOutcome, saveOutcome } from '../cache/task-results.ts';
import { required } from '../errors.ts';
import type { Division, Task } from '../protocol/task.ts';
import { readJson } from '../stores/objects.ts';
import { withCacheKeys } from './cache-keys.ts';
import { divideTask } from './divide.ts';
import type { RunPlan } from './plans.ts';
import { joinStarted, type Started } from './progress.ts';
import type { Run } from './run.ts';
import { REQUESTS_AT_ONCE } from './state.ts';

/** For tasks of one stage. Those that are `done` need not run. */
export async function submitTasks(run: Run, plan: RunPlan, tasks: readonly Task[]): Promise<Started> {
  const keyed = await withCacheKeys(run, plan, tasks);
  return joinStarted(await pMap(keyed, (task) => submitTask(run, plan, task), REQUESTS_AT_ONCE));
}

async function submitTask(run: Run, plan: RunPlan, task: Task): Promise<Started> {
  const { runtime, layout } = run;
  const { id, stage, cache } = task;
  const outcome = cache && (await findOutcome(runtime, cache.key));
  if (cache && outcome) await markUsed(runtime, cache.key);
  const manifest = outcome?.kind === 'succeeded' && (await copyOut(runtime, layout, stage, asReused(outcome, task)));
  if (manifest) {
    // If a duplicate turn or an attempt has claimed it first, theirs is as good.
    await runtime.store.claim(layout.manifest(stage.id, id), JSON.stringify(manifest));
    return { tasks: [id], done: new Set([id]), reused: [manifest] };
  }

  // Duplicate turns write the same tasks, so these need no conditional write.
  await runtime.store.write(layout.task(stage.id, id), JSON.stringify(task));
  if (outcome?.kind === 'revision') {
    // The next turn finds it with those of the tasks that do run, and revises the schema once for them all.
    await runtime.store.write(layout.fault(stage.id, id), JSON.stringify(outcome));
    return { tasks: [id], done: new Set([id]) };
  }
  const parts = outcome?.kind === 'divided' ? await submitParts(run, plan, task) : undefined;
  return parts ?? { tasks: [id], done: new Set() };
}

/** Replaces a task that was too large with smaller ones. False if it cannot be divided. */
export async function divide(run: Run, plan: RunPlan, stage: string, id: string): Promise<boolean> {
  const task = required(await readJson<Task>(run.runtime.store, run.layout.task(stage, id)), `task ${id}`);
  if (!(await submitParts(run, plan, task))) return false;
  if (task.cache) await saveOutcome(run.runtime, task.cache.key, { kind: 'divided' });
  return true;
}

/** The division claims the task's manifest, so an attempt at the undivided task that is still running can no longer commit. */
async function submitParts(run: Run, plan: RunPlan, task: Task): Promise<Started | undefined> {
  const { runtime, layout } = run;
  const parts = divideTask(plan, { ...task, cache: undefined });
  if (parts.length === 0) return undefined;
  const [started] = await Promise.all([
    submitTasks(run, plan, parts),
    runtime.store.write(layout.divisionHint(task.stage.id, task.id), '{}'),
  ]);
  const division: Division = { into: parts.map((part) => part.id) };
  await runtime.store.claim(layout.manifest(task.stage.id, task.id), JSON.stringify(division));
  return started;
}
