/** How far a run would get on the cache alone, for `explain` and for budgets. It writes nothing. */
import pMap from 'p-map';
import { asReused, findOutcome } from '../cache/task-results.ts';
import type { Manifest, Revision, Task } from '../protocol/task.ts';
import { usesCache, withCacheKeys } from './cache-keys.ts';
import { divideTask } from './divide.ts';
import { type RunPlan, revisedPlan } from './plans.ts';
import { finishedByCache, type Progress, progressOf, type Stages, type Started, summarise } from './progress.ts';
import type { Run } from './run.ts';
import { tasksOf } from './schedule.ts';
import { REQUESTS_AT_ONCE } from './state.ts';

interface Known {
  readonly id: string;
  readonly manifest?: Manifest;
  readonly revision?: Revision;
}

/** A stage of which only some tasks are cached counts as started. */
export async function forecast(run: Run, plan: RunPlan): Promise<{ plan: RunPlan; progress: Progress }> {
  const stages: Stages = { finished: new Map(), started: new Map() };
  for (;;) {
    const progress = progressOf(plan, stages);
    if (!usesCache(plan) || progress.ready.length === 0) return { plan, progress };
    const revisions: Revision[] = [];
    for (const stage of progress.ready) {
      const known = await lookUp(run, plan, tasksOf(run, plan, progress, stage));
      const reused = known.flatMap(({ manifest }) => manifest ?? []);
      const started: Started = { tasks: known.map(({ id }) => id), done: new Set(), reused };
      const manifests = finishedByCache(stage, started);
      if (manifests) stages.finished.set(stage.id, summarise(stage, manifests));
      else {
        stages.started.set(stage.id, started);
        revisions.push(...known.flatMap(({ revision }) => revision ?? []));
      }
    }
    if (revisions.length > 0) return forecast(run, await revisedPlan(run, plan, revisions, 'nothing'));
  }
}

async function lookUp(run: Run, plan: RunPlan, tasks: readonly Task[]): Promise<Known[]> {
  const lookUpOne = async (task: Task): Promise<Known[]> => {
    const { id, cache } = task;
    const outcome = cache && (await findOutcome(run.runtime, cache.key));
    if (outcome?.kind === 'succeeded') return [{ id, manifest: asReused(outcome, task) }];
    if (outcome?.kind === 'revision') return [{ id, revision: outcome }];
    const parts = outcome ? divideTask(plan, task) : [];
    return parts.length > 0 ? lookUp(run, plan, parts) : [{ id }];
  };
  return (await pMap(await withCacheKeys(run, plan, tasks), lookUpOne, REQUESTS_AT_ONCE)).flat();
}
