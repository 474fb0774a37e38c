import { resolveStackUri } from '../shared/aws/layout.ts';
import { UsageError } from '../shared/errors.ts';
import { findReads, type Reads, withFiles } from '../shared/job/file-reads/find.ts';
import { parseRequest, type Request, type RequestInput } from '../shared/job/request.ts';
import type { Runtime } from '../shared/runtime.ts';
import { sameName } from '../shared/sql/names.ts';
import { withParser } from '../shared/sql/session.ts';
import { isS3Uri } from '../shared/stores/s3/uri.ts';
import { createJobLoader, isJobFile } from './local/load-job.ts';
import { absoluteUri, inputUri, isStackUri, requestUri } from './paths.ts';
import { findProjectFolder, loadProject } from './project.ts';

/**
 * Checks a request, and makes it mean the same from any folder or machine: its paths become absolute, each file that
 * its query names becomes an input, and inputs that it lacks are taken from the project's configuration.
 * Every request of the command, the client and the pages passes here. `home` is that of the runner that will run it.
 */
export async function completeRequest(
  request: RequestInput,
  home: string,
  loadJob = createJobLoader(),
): Promise<RequestInput> {
  const parsed = parseRequest(request);
  const { job, out } = parsed;
  const inputs = Object.entries(await allInputs(parsed, loadJob)).map(([name, uris]) => {
    return [name, uris.map((uri) => inHome(home, inputUri(uri, `Input ${name}`)))];
  });
  return {
    ...request,
    ...(job !== undefined && isJobFile(job) && { job: absoluteUri(job, 'The job') }),
    ...(out !== undefined && { out: inHome(home, requestUri(out, 'The output')) }),
    inputs: Object.fromEntries(inputs),
  };
}

function inHome(home: string, uri: string): string {
  if (isStackUri(uri) && !isS3Uri(home))
    throw new UsageError(`${uri} is in the bucket of a deployed stack. Say which, as in --stage dev.`);
  return resolveStackUri(home, uri);
}

async function allInputs(request: Request, loadJob: Runtime['loadJob']): Promise<Request['inputs']> {
  const { job, inputs } = request;
  if (job !== undefined) {
    // The run reports a job that cannot be loaded, so that there is a record of it.
    const loaded = findProjectFolder() === undefined ? undefined : await loadJob(job).catch(() => undefined);
    return withDefaults(inputs, Object.keys(loaded?.inputs ?? {}));
  }
  const { tables, files } = await readsOf(request);
  return withFiles(await withDefaults(inputs, tables), files);
}

export function readsOf(request: Request): Promise<Reads> {
  return withParser((session) => findReads(session, request));
}

/** Loading a project compiles it, so that is done only if an input is missing. */
async function withDefaults(inputs: Request['inputs'], wanted: readonly string[]): Promise<Request['inputs']> {
  const missing = wanted.filter((name) => !Object.keys(inputs).some((given) => sameName(given, name)));
  const defaults = Object.entries((missing.length > 0 && (await loadProject())?.inputs) || {});
  const used = defaults.filter(([name]) => missing.some((each) => sameName(each, name)));
  return { ...Object.fromEntries(used.map(([name, uris]) => [name, [...uris]])), ...inputs };
}
