import { BatchLog, batchName } from './batches.ts';
import type { TriggerContext } from './context.ts';
import type { Change } from './s3-event.ts';

/** Far more than the clocks of S3 and Lambda differ by. */
const CLOCK_MARGIN_MS = 5000;

/**
 * Makes sure that a run will see a change, or follow a schedule. A change comes before its event, so any batch that
 * is still open now will see it. That batch has one execution, however many events start it: its number is its name.
 */
export async function joinBatch(context: TriggerContext, trigger: string, change?: Change): Promise<string> {
  const log = new BatchLog(context, trigger);
  for (;;) {
    const { batch, previous } = await log.findOpen();
    // Lambda can hold the events of a burst back for minutes, and each straggler would start the jobs again.
    const listedAfter = previous?.runs.length ? Date.parse(previous.closedAt) - CLOCK_MARGIN_MS : 0;
    if (change?.time !== undefined && change.time < listedAfter) return `already in batch ${batch - 1}`;

    // A schedule is no sign that more files are on their way.
    if (change) await log.touch();
    const name = batchName(trigger, batch);
    const started = (await context.batches.start(name, { dataset: trigger, batch })) === 'started';
    if (started || (await context.batches.describe(name))?.running !== false) return `batch ${batch}`;
    // Its execution has ended and the name cannot be used again. If it was stopped early, the batch is still open.
    await log.close(batch, []);
  }
}
