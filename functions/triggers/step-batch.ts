import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { BatchLog, batchName } from './batches.ts';
import type { TriggerContext } from './context.ts';
import { driveRun } from './drive-run.ts';

/** Uploads that never pause still get a run this often. */
const MAX_SETTLE_SECONDS = 15 * 60;
const POLL_SECONDS = { least: 2, most: 60 };

/** What travels through statemachines/uploads.asl.json. */
export const batchStateSchema = z.object({
  dataset: z.string(),
  batch: z.int().positive(),
  /** How many of the batch's runs are over. */
  finished: z.int().default(0),
  /** Seconds spent waiting for the present thing. */
  waited: z.number().default(0),
  activity: z.string().optional(),
});

export type BatchState = z.output<typeof batchStateSchema>;

export type BatchStep = (BatchState & { readonly next: 'wait'; readonly seconds: number }) | { readonly next: 'done' };

/**
 * Takes a batch as far as it can go without waiting: the earlier batch ends, uploads settle, the batch closes, and its
 * jobs run one after another. Each step may be killed or repeated.
 */
export async function stepBatch(context: TriggerContext, state: BatchState): Promise<BatchStep> {
  const { dataset, batch } = state;
  const log = new BatchLog(context, dataset);
  let closed = await log.read(batch);
  if (!closed) {
    const activity = await log.activity();
    if (await isEarlierWorkRunning(context, log, state)) return poll({ ...state, activity }, context.settleSeconds);
    if (activity !== state.activity && state.waited < MAX_SETTLE_SECONDS) {
      return wait({ ...state, activity }, context.settleSeconds);
    }
    // Batch numbers start again if the bucket is emptied, and an execution's name cannot be reused.
    const name = `upload-${batchName(dataset, batch)}-${randomBytes(3).toString('hex')}`;
    const runs = (context.triggers[dataset] ?? []).map(({ job }, index) => ({ job, id: `${name}-${index + 1}` }));
    closed = await log.close(batch, runs);
  }

  for (const [index, run] of closed.runs.entries()) {
    if (index < state.finished) continue;
    const progress = await driveRun(context, dataset, run);
    if (progress !== 'over')
      return poll({ dataset, batch, finished: index, waited: progress === 'started' ? 0 : state.waited });
  }
  return { next: 'done' };
}

/** Batches take turns, so an older run cannot publish after a newer one. */
async function isEarlierWorkRunning(context: TriggerContext, log: BatchLog, state: BatchState): Promise<boolean> {
  for (let batch = state.batch - 1; batch > 0; batch--) {
    const execution = await context.batches.describe(batchName(state.dataset, batch));
    if (execution?.running) return true;
    const runs = (await log.read(batch))?.runs ?? [];
    if (runs.length === 0) continue;
    // An execution that was stopped may have left a run going.
    const executions = await Promise.all(runs.map(({ id }) => context.runs.describe(id)));
    return executions.some((run) => run?.running);
  }
  return false;
}

/** Asks less often as time passes, to keep a long run's history short. */
function poll(state: BatchState, least = POLL_SECONDS.least): BatchStep {
  return wait(state, Math.max(least, Math.min(POLL_SECONDS.most, Math.round(state.waited / 10))));
}

function wait(state: BatchState, seconds: number): BatchStep {
  return { ...state, waited: state.waited + seconds, next: 'wait', seconds };
}
