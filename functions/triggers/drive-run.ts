import { requestOf, STATUS_FILE } from '../../shared/aws/layout.ts';
import { PintailError } from '../../shared/errors.ts';
import type { Step } from '../../shared/job/triggers.ts';
import { filesOf, NoFiles, startListing } from '../../shared/sources/listing/list.ts';
import { listObjects } from '../../shared/sources/resolve.ts';
import { joinUri } from '../../shared/stores/objects.ts';
import { isS3Uri } from '../../shared/stores/s3/uri.ts';
import type { TriggerContext } from './context.ts';

/** Starts the run of one step, or looks in on it, and keeps the status file in the step's `out` up to date. */
export async function driveRun(
  context: TriggerContext,
  id: string,
  step: Step | undefined,
): Promise<'started' | 'running' | 'over'> {
  const { store, home, runs } = context;
  const execution = await runs.describe(id);
  if (execution?.running) return 'running';
  // A deploy may have taken the step away since the batch closed.
  if (!step) return 'over';

  const request = requestOf(home, step);
  const report = (status: string): Promise<void> => store.write(joinUri(request.out, STATUS_FILE), `${status}\n`);
  if (execution) {
    await report(execution.error ? `Run ${id} failed.\n\n${execution.error.message}` : `Run ${id} succeeded.`);
    return 'over';
  }

  const inputs = await inputsWithFiles(context, request.inputs);
  const definitions = step.job === undefined ? {} : (await context.loadJob(step.job)).inputs;
  const hasNone = Object.keys(inputs).length === 0;
  const awaited = Object.entries(request.inputs).filter(
    ([name]) => !inputs[name] && (hasNone || !definitions[name]?.optional),
  );
  if (awaited.length > 0) {
    await report(
      awaited
        .map(([name, uris]) => `Waiting for input "${name}": there are no files at ${uris.join(', ')}.`)
        .join('\n'),
    );
    return 'over';
  }

  await report(`Run ${id} is running.`);
  await runs.start(id, { ...request, inputs, incremental: request.incremental ?? true });
  return 'started';
}

async function inputsWithFiles(context: TriggerContext, inputs: Step['inputs']): Promise<Step['inputs']> {
  const found: Step['inputs'] = {};
  for (const [name, uris] of Object.entries(inputs)) {
    for (const uri of uris) if (await hasFiles(context, name, uri)) found[name] = [...(found[name] ?? []), uri];
  }
  return found;
}

async function hasFiles({ store }: TriggerContext, name: string, uri: string): Promise<boolean> {
  if (!isS3Uri(uri)) return true;
  try {
    // The first page usually settles it. Listing all of a large input could outlast this function.
    const listing = await startListing(store, uri, false);
    if (listing.folders.length > 0 && filesOf(listing).length > 0) return true;
    await listObjects(store, { name, uris: [uri], options: {} }, false);
    return true;
  } catch (error) {
    if (!(error instanceof PintailError)) throw error;
    // Any other fault in the input is the run's to meet and report.
    return !(error instanceof NoFiles);
  }
}
