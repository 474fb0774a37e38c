/** What a run has used, what it is expected to, and whether its budget allows that. */

import type { Cost, RunRecord, Usage } from '../protocol/record.ts';
import { type Read, roleOf, type Stage } from '../protocol/stage.ts';
import { addBatches, addTasks, addWork, costOf, formatDollars, msBoughtBy, usageOfTurns } from '../runs/cost.ts';
import { withFinishedTasks } from '../runs/read.ts';
import { forecast } from './forecast.ts';
import { coarseWidth } from './merge.ts';
import type { RunPlan } from './plans.ts';
import { type Progress, sizeOf } from './progress.ts';
import type { Failure } from './recover.ts';
import type { Run } from './run.ts';
import { estimateTasks } from './tasks.ts';

type Spending = Pick<RunRecord, 'usage' | 'cost' | 'estimate' | 'saved'>;

export function spendingOf(run: Run, plan: RunPlan, progress: Progress, turns: number): Spending {
  const { runtime } = run;
  const { concurrency } = plan.tuning;
  const { stages, finished, started } = progress;
  const done = [...finished.values()].flatMap(({ manifests }) => manifests.map(({ record }) => record));
  const usageAfter = (count: number): Usage => {
    let usage = addTasks(usageOfTurns(count, runtime.billedMemoryBytes), done);
    for (const { manifests } of finished.values()) {
      const ran = manifests.filter(({ record }) => !record.reused);
      const ms = ran.reduce((sum, { record }) => sum + record.ms, 0);
      usage = addBatches(usage, ran.length, ms, concurrency);
    }
    return usage;
  };
  const usage = usageAfter(turns);

  const bytesOf = (id: string): number => expectedSize(progress, id);
  const counts = new Map<string, number>();
  const waiting = stages.filter(({ id }) => !finished.has(id));
  for (const stage of stages) {
    const known = finished.get(stage.id)?.manifests ?? started.get(stage.id)?.tasks;
    counts.set(stage.id, known?.length ?? estimateTasks(plan, stage, bytesOf));
  }
  // Each stage is given a turn, though some will share one.
  let expected = usageAfter(turns + waiting.length);
  for (const stage of waiting) {
    const tasks = counts.get(stage.id) ?? 1;
    const loads = stage.reads.map((read) => loadOf(read, tasks));
    const left = tasks - (started.get(stage.id)?.reused?.length ?? 0);
    expected = addWork(expected, {
      role: roleOf(stage),
      tasks: left,
      concurrency,
      bytes: (left / tasks) * loads.reduce((sum, load) => sum + load.bytes, 0),
      fetches: (left / tasks) * loads.reduce((sum, load) => sum + load.fetches, 0),
    });
  }
  return { usage, cost: costOf(usage), estimate: costOf(expected), saved: savingsOf(run, progress) };

  function loadOf(read: Read, tasks: number): { bytes: number; fetches: number } {
    if (read.kind === 'input') {
      const splits = plan.scans[read.scan]?.splits ?? [];
      const readers = read.mode === 'broadcast' ? tasks : 1;
      return {
        bytes: readers * splits.reduce((sum, split) => sum + split.bytes, 0),
        fetches: readers * splits.reduce((sum, split) => sum + split.parts.length, 0),
      };
    }
    const bytes = read.stages.reduce((sum, id) => sum + bytesOf(id), 0);
    const producers = read.stages.reduce((sum, id) => sum + (counts.get(id) ?? 1), 0);
    if (read.mode === 'split' || read.mode === 'gather') return { bytes, fetches: Math.max(producers, tasks) };
    if (read.mode !== 'shuffle') return { bytes: bytes * tasks, fetches: producers * tasks };
    // A merge level passes over the rows once more.
    return coarseWidth(runtime, producers, plan.tuning.buckets)
      ? { bytes: 2 * bytes, fetches: 2 * producers * Math.ceil(Math.sqrt(tasks)) }
      : { bytes, fetches: producers * tasks };
  }
}

function savingsOf({ id, runtime }: Run, { stages, finished, started }: Progress): RunRecord['saved'] {
  const tasks = stages
    .flatMap((stage) => finished.get(stage.id)?.manifests ?? started.get(stage.id)?.reused ?? [])
    // A run that has had to plan again finds its own tasks in the cache, and has paid for those.
    .flatMap(({ record: { reused, ...task } }) =>
      reused && reused.run !== id ? { ...task, ...reused, attempts: 1 } : [],
    );
  const usage = addTasks(usageOfTurns(0, runtime.billedMemoryBytes), tasks);
  return tasks.length > 0
    ? { tasks: tasks.length, ms: tasks.reduce((sum, task) => sum + task.ms, 0), cost: costOf(usage) }
    : undefined;
}

async function estimateOf(run: Run, plan: RunPlan): Promise<Cost | null> {
  const expected = await forecast(run, plan);
  return spendingOf(run, expected.plan, expected.progress, 1).estimate;
}

/** Measured if the stage has finished, and otherwise the planner's guess. */
export function expectedSize({ stages, finished }: Progress, id: Stage['id']): number {
  const summary = finished.get(id);
  return summary ? sizeOf(summary) : (stages.find((stage) => stage.id === id)?.estimatedBytes ?? 0);
}

/** The estimate is judged before the first task. After that only real spending stops a run, between two Maps. */
export async function budgetError(
  run: Run,
  plan: RunPlan,
  { finished, started }: Progress,
  budget: number | undefined,
  record: () => RunRecord,
): Promise<Failure | undefined> {
  if (budget === undefined) return undefined;
  const begun = finished.size + started.size > 0;
  const dollars =
    (begun ? (await withFinishedTasks(run.runtime, record())).cost : await estimateOf(run, plan))?.dollars ?? 0;
  if (dollars <= budget) return undefined;
  const amounts = `${formatDollars(dollars)}, which is over its budget of ${formatDollars(budget)}`;
  const message = begun
    ? `The run has cost about ${amounts}. \`pintail resume ${run.id}\` finishes it whatever it costs.`
    : `The run is estimated to cost ${amounts}. No task was started. Raise --budget, or read less.`;
  return { error: { name: 'PintailError', message } };
}

/** What the budget leaves over the estimate, as milliseconds of a function for each of the run's tasks. */
export function backupMs(budget: number | undefined, record: () => RunRecord): number {
  if (budget === undefined) return Infinity;
  const { estimate, usage, stages } = record();
  const tasks = stages.reduce((sum, stage) => sum + stage.tasks, 0);
  return estimate && usage ? msBoughtBy(budget - estimate.dollars, usage) / tasks : 0;
}
