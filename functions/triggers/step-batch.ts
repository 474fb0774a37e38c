import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { BatchLog, batchName } from './batches.ts';
import { type TriggerContext, triggerNamed } from './context.ts';
import { driveRun } from './drive-run.ts';
import { conflictingTriggers, isBehindOthers, isTurnOfOthers } from './turns.ts';

/** Uploads that never pause still get a run this often. */
const MAX_SETTLE_SECONDS = 15 * 60;
const POLL_SECONDS = { min: 2, max: 60 };

/** The job's name in the record of a step that is a query. */
const QUERY = 'sql';

/** What travels through statemachines/uploads.asl.json. */
export const batchStateSchema = z.object({
  /** The trigger's name. */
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
 * Takes a batch as far as it can go without waiting: its turn comes, uploads pause, the batch closes, and the
 * trigger's steps run one after another. Each call may be killed or repeated.
 */
export async function stepBatch(context: TriggerContext, state: BatchState): Promise<BatchStep> {
  const { dataset, batch } = state;
  const log = new BatchLog(context, dataset);
  const steps = triggerNamed(context, dataset)?.steps ?? [];
  let closed = await log.read(batch);
  if (!closed) {
    const activity = await log.activity();
    if (await isTurnOfOthers(context, dataset, batch)) return poll({ ...state, activity }, context.settleSeconds);
    if (activity !== state.activity && state.waited < MAX_SETTLE_SECONDS) {
      return wait({ ...state, activity }, context.settleSeconds);
    }
    // Batch numbers start again if the bucket is emptied, and an execution's name cannot be reused.
    const name = `upload-${batchName(dataset, batch)}-${randomBytes(3).toString('hex')}`;
    const runs = steps.map(({ job = QUERY }, index) => ({ job, id: `${name}-${index + 1}` }));
    closed = await log.close(batch, runs);
    // The pause lets a batch that closed just before this one become visible.
    if (conflictingTriggers(context, dataset).length > 0) return poll({ ...state, waited: 0 });
  }
  if (state.finished === 0 && (await isBehindOthers(context, dataset, closed))) return poll(state);

  for (const [index, run] of closed.runs.entries()) {
    if (index < state.finished) continue;
    const step = (steps[index]?.job ?? QUERY) === run.job ? steps[index] : undefined;
    const progress = await driveRun(context, run.id, step);
    if (progress !== 'over')
      return poll({ dataset, batch, finished: index, waited: progress === 'started' ? 0 : state.waited });
  }
  return { next: 'done' };
}

/** Asks less often as time passes, to keep a long run's history short. */
function poll(state: BatchState, min = POLL_SECONDS.min): BatchStep {
  return wait(state, Math.max(min, Math.min(POLL_SECONDS.max, Math.round(state.waited / 10))));
}

function wait(state: BatchState, seconds: number): BatchStep {
  return { ...state, waited: state.waited + seconds, next: 'wait', seconds };
}
