import { parseRequest, type RequestInput } from '../shared/job/request.ts';
import { isJobFile } from './local/load-job.ts';
import { absoluteUri } from './paths.ts';

/** Checks a request, and makes its paths absolute, since the run may be resumed from another folder. */
export async function completeRequest(request: RequestInput): Promise<RequestInput> {
  const { job, inputs, out } = parseRequest(request);
  const absolute = Object.entries(inputs).map(([name, uris]) => {
    return [name, uris.map((uri) => absoluteUri(uri, `Input ${name}`))];
  });
  return {
    ...request,
    ...(job !== undefined && isJobFile(job) && { job: absoluteUri(job, 'The job') }),
    ...(out !== undefined && { out: absoluteUri(out, 'The output') }),
    inputs: Object.fromEntries(absolute),
  };
}
