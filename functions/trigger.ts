import { z } from 'zod';
import { FOLDERS, resolveStackUri, STATUS_FILE } from '../shared/aws/layout.ts';
import { isWithin } from '../shared/job/trigger-graph.ts';
import { createHandler, type Handler } from './handler.ts';
import { type Log, silentLog } from './log.ts';
import { type TriggerContext, triggerNamed } from './triggers/context.ts';
import { joinBatch } from './triggers/join-batch.ts';
import { startRequest } from './triggers/requests.ts';
import { type Change, eventBridgeSchema, s3EventSchema } from './triggers/s3-event.ts';
import { type BatchStep, batchStateSchema, stepBatch } from './triggers/step-batch.ts';

/** The constant input of a schedule's rule. */
const scheduleSchema = z.object({ scheduled: z.string() });

async function onChange(context: TriggerContext, change: Change): Promise<string> {
  const { home, triggers } = context;
  const { uri, upload } = change;
  if (upload && uri.startsWith(`${home}/${FOLDERS.requests}/`) && /\.json$/i.test(uri))
    return startRequest(context, upload);
  if (uri.endsWith('/') || uri.endsWith(`/${STATUS_FILE}`)) return 'ignored';

  const outcomes: string[] = [];
  for (const [name, { uploads, steps }] of Object.entries(triggers)) {
    const isWatched = uploads.some((prefix) => uri.startsWith(resolveStackUri(home, prefix)));
    // The prefix `orders` also takes in an output called `orders-report`.
    const isOwnOutput = steps.some(({ out }) => isWithin(uri, resolveStackUri(home, out)));
    if (isWatched && !isOwnOutput) outcomes.push(`${name}: ${await joinBatch(context, name, change)}`);
  }
  return outcomes.join(', ') || 'ignored: no trigger watches it';
}

/** Takes S3's events, schedules, and the steps of the state machine that turns a batch of them into runs. */
export function createTrigger(context: TriggerContext, log: Log = silentLog): Handler<BatchStep | null> {
  return createHandler({
    schema: z.union([s3EventSchema, eventBridgeSchema, scheduleSchema, batchStateSchema]),
    log,
    describe: (event) => ('batch' in event ? { trigger: event.dataset, batch: event.batch } : {}),
    handle: async (event) => {
      if ('batch' in event) return stepBatch(context, event);
      if ('scheduled' in event) {
        const trigger = event.scheduled;
        const outcome = triggerNamed(context, trigger) ? await joinBatch(context, trigger) : 'ignored: no such trigger';
        log('INFO', 'schedule', { trigger, outcome });
        return null;
      }
      for (const change of event.changes) {
        log('INFO', change.upload ? 'upload' : 'delete', { uri: change.uri, outcome: await onChange(context, change) });
      }
      return null;
    },
  });
}
