import { conflicts, starts } from '../../shared/job/trigger-graph.ts';
import type { Trigger } from '../../shared/job/triggers.ts';
import { BatchLog, batchName, type ClosedBatch } from './batches.ts';
import { type TriggerContext, triggerNamed } from './context.ts';

/**
 * Whether an open batch must wait before it closes. It waits for:
 * - the trigger's earlier batch, so that an older run cannot publish after a newer one;
 * - the running batch of a conflicting trigger, so that a table is never read or written while it is being replaced;
 * - the open batch of a trigger that it has set off, which under a steady stream of uploads would never get a turn.
 *
 * None of this can deadlock: a closed batch waits only for one that closed earlier, and
 * triggers do not start one another in a loop.
 */
export async function isTurnOfOthers(context: TriggerContext, name: string, batch: number): Promise<boolean> {
  if (await isRunningBefore(context, name, batch)) return true;
  const own = triggerNamed(context, name);
  for (const [otherName, other] of conflictingTriggers(context, name)) {
    const { batch: open } = await new BatchLog(context, otherName).findOpen();
    if (await isRunningBefore(context, otherName, open)) return true;
    if (own && starts(own, other) && (await isRunning(context, otherName, open))) return true;
  }
  return false;
}

/**
 * Conflicting batches can pass `isTurnOfOthers` together, as when two schedules fire at the same minute. The one that
 * closed first then runs first.
 */
export async function isBehindOthers(context: TriggerContext, name: string, own: ClosedBatch): Promise<boolean> {
  for (const [otherName] of conflictingTriggers(context, name)) {
    const { batch: open, previous } = await new BatchLog(context, otherName).findOpen();
    const isEarlier = previous && `${previous.closedAt} ${otherName}` < `${own.closedAt} ${name}`;
    if (isEarlier && (await isRunningBefore(context, otherName, open))) return true;
  }
  return false;
}

export function conflictingTriggers(context: TriggerContext, name: string): [string, Trigger][] {
  const own = triggerNamed(context, name);
  return Object.entries(context.triggers).filter(([, other]) => own && conflicts(own, other));
}

async function isRunning({ batches }: TriggerContext, name: string, batch: number): Promise<boolean> {
  return (await batches.describe(batchName(name, batch)))?.running === true;
}

async function isRunningBefore(context: TriggerContext, name: string, open: number): Promise<boolean> {
  const log = new BatchLog(context, name);
  for (let batch = open - 1; batch > 0; batch--) {
    if (await isRunning(context, name, batch)) return true;
    const runs = (await log.read(batch))?.runs ?? [];
    if (runs.length === 0) continue;
    // An execution that was stopped may have left a run going.
    const executions = await Promise.all(runs.map(({ id }) => context.runs.describe(id)));
    return executions.some((run) => run?.running);
  }
  return false;
}
