import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import pMap from 'p-map';
import { checkExecutionInput, checkOut, isCloudUri } from '../../shared/aws/execution-input.ts';
import { jobBundleUri } from '../../shared/aws/job-bundle.ts';
import { FOLDERS } from '../../shared/aws/layout.ts';
import { formatBytes } from '../../shared/bytes.ts';
import { parseRequest, type RequestInput } from '../../shared/job/request.ts';
import type { Runtime } from '../../shared/runtime.ts';
import { listObjects } from '../../shared/sources/resolve.ts';
import { joinUri } from '../../shared/stores/objects.ts';
import { isS3Uri } from '../../shared/stores/s3/uri.ts';
import { isJobFile } from '../local/load-job.ts';

const UPLOADS_AT_ONCE = 8;

type Say = (line: string) => void;

/** Uploads what a request names on this machine, and gives the same request for the stack. */
export async function uploadRequest(runtime: Runtime, request: RequestInput, say: Say): Promise<RequestInput> {
  const { job, inputs, out } = parseRequest(request);
  if (out !== undefined) checkOut(runtime.home, out);
  const uploaded = {
    ...request,
    ...(job !== undefined && { job: await uploadJob(runtime, job) }),
    inputs: await uploadInputs(runtime, inputs, say),
  };
  checkExecutionInput(runtime.home, uploaded);
  return uploaded;
}

async function uploadJob({ store, home, loadJob }: Runtime, reference: string): Promise<string> {
  if (!isJobFile(reference) || isS3Uri(reference)) return reference;
  // Loading it here first reports a fault by file and line.
  await loadJob(reference);
  const { compileJobFile } = await import('../local/job-file.ts');
  const code = Buffer.from((await compileJobFile(resolve(reference), resolve('job.mjs'))).code);
  const uri = jobBundleUri(home, code);
  await store.write(uri, code);
  return uri;
}

/** Files keep their whole path, so that globs, Hive folders and overlapping URIs mean what they do here. */
async function uploadInputs(
  { store, home }: Runtime,
  inputs: Readonly<Record<string, readonly string[]>>,
  say: Say,
): Promise<Record<string, string[]>> {
  const mirror = joinUri(home, FOLDERS.scratch, '.uploads', randomUUID());
  const mirrored = (uri: string): string => {
    if (isCloudUri(uri)) return uri;
    const path = process.platform === 'win32' ? uri.replaceAll('\\', '/') : uri;
    return joinUri(mirror, path.replace(/^\/+/, ''));
  };

  const sizes = new Map<string, number>();
  for (const [name, uris] of Object.entries(inputs)) {
    const spec = { name, uris: uris.filter((uri) => !isCloudUri(uri)), options: {} };
    for (const { uri, size } of await listObjects(store, spec, false)) sizes.set(uri, size);
  }
  if (sizes.size > 0) {
    const bytes = [...sizes.values()].reduce((sum, size) => sum + size, 0);
    say(`Uploading ${sizes.size} local file${sizes.size === 1 ? '' : 's'} (${formatBytes(bytes)}) to ${home}`);
    await pMap(sizes.keys(), (file) => store.write(mirrored(file), { file }), { concurrency: UPLOADS_AT_ONCE });
  }
  return Object.fromEntries(Object.entries(inputs).map(([name, uris]) => [name, uris.map(mirrored)]));
}
