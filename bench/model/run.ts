/** The time and cost of a run on AWS, from the same model as `pintail explain`. None of it is measured there. */
import { GB, MB } from '../../shared/bytes.ts';
import { coarseWidth } from '../../shared/coordinate/merge.ts';
import { batchesFor, MAX_INLINE_TASKS, MAX_TASKS_IN_A_TURN } from '../../shared/runs/batches.ts';
import { addWork, costOf, MODEL, taskMs, usageOfTurns, type Work } from '../../shared/runs/cost.ts';

export const TB = 1024 * GB;
export const SPLIT_SIZE = 128 * MB;
export const MAX_BUCKETS = 4096;

const ATHENA_DOLLARS_PER_TB = 5;
const CHILDREN_PER_SECOND = 100;
/** Assumed: for each state, and for a Distributed Map to set itself up and to notice its end. */
const TRANSITION_MS = 50;
const DISTRIBUTED_MAP_MS = 2000;

export type Stage = Omit<Work, 'concurrency'>;

/** The reducers of a shuffle, behind a merge stage if it is wide. */
export function shuffleStages(reducers: Omit<Stage, 'fetches'>, producers: number, buckets: number): Stage[] {
  const { tasks, role, bytes } = reducers;
  if (!coarseWidth({}, producers, buckets)) return [{ ...reducers, fetches: producers * tasks }];
  const fetches = producers * Math.ceil(Math.sqrt(tasks));
  return [
    { role, tasks, bytes, fetches },
    { ...reducers, fetches },
  ];
}

/** The size of each Map, as if every stage waited for the one before. */
function mapsOf({ tasks }: Stage): number[] {
  return Array.from({ length: Math.ceil(tasks / MAX_TASKS_IN_A_TURN) }, (_, index) =>
    Math.min(tasks - index * MAX_TASKS_IN_A_TURN, MAX_TASKS_IN_A_TURN),
  );
}

export function dollarsOf(stages: readonly Stage[], concurrency: number): number {
  const turns = usageOfTurns(stages.flatMap(mapsOf).length + 1);
  return costOf(stages.reduce((usage, stage) => addWork(usage, { ...stage, concurrency }), turns)).dollars;
}

export function secondsOf(stages: readonly Stage[], concurrency: number): number {
  const turns = usageOfTurns(stages.flatMap(mapsOf).length + 1);
  let ms = turns.ms + turns.transitions * TRANSITION_MS;
  for (const stage of stages) {
    for (const tasks of mapsOf(stage)) {
      const batches = batchesFor(tasks, concurrency);
      const waves = Math.ceil(tasks / (batches.atOnce * batches.concurrency));
      ms += tasks * MODEL.coordinatorPerTask.ms + waves * (taskMs({ ...stage, concurrency }) + TRANSITION_MS);
      if (tasks > MAX_INLINE_TASKS) ms += DISTRIBUTED_MAP_MS + (1000 * batches.atOnce) / CHILDREN_PER_SECOND;
    }
  }
  return ms / 1000;
}

export function athenaDollars(scannedBytes: number): number {
  return (ATHENA_DOLLARS_PER_TB * scannedBytes) / TB;
}

export function formatSeconds(seconds: number): string {
  if (seconds < 100) return `${Math.round(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
