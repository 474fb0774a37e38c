import { feeds, starts } from '../../shared/job/trigger-graph.ts';
import { BatchLog, batchName } from './batches.ts';
import { type TriggerContext, triggerNamed } from './context.ts';

/**
 * Whether an open batch must wait before it closes. It waits for:
 * - the trigger's earlier batch, so that an older run cannot publish after a newer one;
 * - the running batch of a trigger whose output it reads, or that reads its own, so that a table is never read while
 *   it is being replaced;
 * - the open batch of a trigger that it has set off, which under a steady stream of uploads would never get a turn.
 *
 * None of this can deadlock: a closed batch waits for no other, and triggers do not start one another in a loop.
 */
export async function isTurnOfOthers(context: TriggerContext, name: string, batch: number): Promise<boolean> {
  if (await isRunningBefore(context, name, batch)) return true;
  const own = triggerNamed(context, name);
  for (const [otherName, other] of Object.entries(context.triggers)) {
    if (!own || !(feeds(own, other) || feeds(other, own))) continue;
    const { batch: open } = await new BatchLog(context, otherName).findOpen();
    if (await isRunningBefore(context, otherName, open)) return true;
    if (starts(own, other) && (await context.batches.describe(batchName(otherName, open)))?.running) return true;
  }
  return false;
}

async function isRunningBefore(context: TriggerContext, name: string, open: number): Promise<boolean> {
  const log = new BatchLog(context, name);
  for (let batch = open - 1; batch > 0; batch--) {
    if ((await context.batches.describe(batchName(name, batch)))?.running) return true;
    const runs = (await log.read(batch))?.runs ?? [];
    if (runs.length === 0) continue;
    // An execution that was stopped may have left a run going.
    const executions = await Promise.all(runs.map(({ id }) => context.runs.describe(id)));
    return executions.some((run) => run?.running);
  }
  return false;
}
