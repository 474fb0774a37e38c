import { z } from 'zod';
import { createExecutions } from '../shared/aws/executions.ts';
import { FOLDERS } from '../shared/aws/layout.ts';
import { triggers } from '../studies/triggers.ts';
import { createHandler, deployed, type Handler } from './handler.ts';
import { type Log, silentLog } from './log.ts';
import type { TriggerContext } from './triggers/context.ts';
import { joinBatch } from './triggers/join-batch.ts';
import { startRequest } from './triggers/requests.ts';
import { s3EventSchema, type Upload } from './triggers/s3-event.ts';
import { type BatchStep, batchStateSchema, stepBatch } from './triggers/step-batch.ts';

async function onUpload(context: TriggerContext, upload: Upload): Promise<string> {
  const { home } = context;
  const key = upload.uri.startsWith(`${home}/`) ? upload.uri.slice(home.length + 1) : '';
  const [folder, dataset = '', ...path] = key.split('/');
  if (folder === FOLDERS.requests && /\.json$/i.test(key)) return startRequest(context, upload);
  if (folder !== FOLDERS.input || !path.at(-1)) return 'ignored';
  if (!Object.hasOwn(context.triggers, dataset)) return `ignored: no jobs are set up for "${dataset}"`;
  return joinBatch(context, dataset, upload);
}

/** Takes S3's events, and the steps of the state machine that turns a batch of uploads into runs. */
export function createTrigger(context: TriggerContext, log: Log = silentLog): Handler<BatchStep | null> {
  return createHandler({
    schema: z.union([s3EventSchema, batchStateSchema]),
    log,
    describe: (event) => ('Records' in event ? {} : { dataset: event.dataset, batch: event.batch }),
    handle: async (event) => {
      if (!('Records' in event)) return stepBatch(context, event);
      for (const upload of event.Records)
        log('INFO', 'upload', { uri: upload.uri, outcome: await onUpload(context, upload) });
      return null;
    },
  });
}

export const handler: Handler<BatchStep | null> = deployed((runtime, log) => {
  const [runs, batches] = [createExecutions(runtime.pipelineArn), createExecutions(runtime.uploadsArn)];
  return createTrigger({ ...runtime, runs, batches, triggers }, log);
});
