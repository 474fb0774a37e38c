import { FOLDERS } from '../../shared/aws/layout.ts';
import { PintailError } from '../../shared/errors.ts';
import { listObjects, NoFiles } from '../../shared/sources/listing/list.ts';
import { joinUri } from '../../shared/stores/objects.ts';
import type { ClosedBatch } from './batches.ts';
import type { TriggerContext } from './context.ts';
import type { TriggeredInput } from './table.ts';

/** Starts one run of a batch, or looks in on it, and keeps the job's `_STATUS.txt` up to date. */
export async function driveRun(
  context: TriggerContext,
  dataset: string,
  { job, id }: ClosedBatch['runs'][number],
): Promise<'started' | 'running' | 'over'> {
  const { store, home, runs } = context;
  const out = joinUri(home, FOLDERS.output, dataset, job);
  const report = (status: string): Promise<void> => store.write(joinUri(out, '_STATUS.txt'), `${status}\n`);

  const execution = await runs.describe(id);
  if (execution?.running) return 'running';
  if (execution) {
    await report(execution.error ? `Run ${id} failed.\n\n${execution.error.message}` : `Run ${id} succeeded.`);
    return 'over';
  }

  // A deploy may have taken the job out of the table since the batch closed.
  const triggered = context.triggers[dataset]?.find((row) => row.job === job);
  if (!triggered) return 'over';
  const definitions = (await context.loadJob(job)).inputs;
  const inputs: Record<string, string> = {};
  const absent: Record<string, string> = {};
  for (const [name, input] of Object.entries(triggered.inputs)) {
    const uri = inputUri(home, dataset, input);
    ((await hasFiles(context, name, uri)) ? inputs : absent)[name] = uri;
  }
  const awaited = Object.keys(absent).filter((name) => !definitions[name]?.optional || !Object.keys(inputs).length);
  if (awaited.length > 0) {
    await report(
      awaited.map((name) => `Waiting for input "${name}": there are no files at ${absent[name]}.`).join('\n'),
    );
    return 'over';
  }

  await report(`Run ${id} is running.`);
  await runs.start(id, { ...triggered, inputs, out });
  return 'started';
}

function inputUri(home: string, dataset: string, input: TriggeredInput): string {
  return typeof input === 'string'
    ? joinUri(home, FOLDERS.input, dataset, input)
    : joinUri(home, FOLDERS.output, dataset, input.job, input.table, '');
}

async function hasFiles({ store }: TriggerContext, name: string, uri: string): Promise<boolean> {
  try {
    await listObjects(store, { name, uris: [uri], options: {} }, false);
    return true;
  } catch (error) {
    if (!(error instanceof PintailError)) throw error;
    // Any other fault in the input is the run's to meet and report.
    return !(error instanceof NoFiles);
  }
}
