import { z } from 'zod';
import { formatBytes, KB } from '../bytes.ts';
import { UsageError } from '../errors.ts';
import { parseRequest, runIdSchema } from '../job/request.ts';
import { isGlueUri } from '../stores/glue-uri.ts';
import { isS3Uri, parseS3Uri } from '../stores/s3/uri.ts';
import { FOLDERS } from './layout.ts';

/** Step Functions carries 256 KB, and the state machine adds to the input on its way. */
const MAX_INPUT_BYTES = 200 * KB;

const RESERVED: readonly string[] = Object.values(FOLDERS).filter((folder) => folder !== FOLDERS.output);

const resumeSchema = z.strictObject({ resume: runIdSchema });

/** Refuses an execution input that is malformed, or that names a place which a deployed run may not use. */
export function checkExecutionInput(home: string, input: unknown): void {
  if (resumeSchema.safeParse(input).success) return;
  const { inputs, out } = parseRequest(input);
  checkInputSize(Buffer.byteLength(JSON.stringify(input)));
  for (const [name, uris] of Object.entries(inputs)) {
    const local = uris.find((uri) => !isCloudUri(uri));
    if (local !== undefined) {
      throw new UsageError(
        `Input "${name}": ${local} is not an s3:// or glue:// URI. A deployed run reads only from S3.`,
      );
    }
  }
  if (out !== undefined) checkOut(home, out);
}

/** Whether a stack can read this input where it is. */
export function isCloudUri(uri: string): boolean {
  return isS3Uri(uri) || isGlueUri(uri);
}

export function checkInputSize(bytes: number): void {
  if (bytes <= MAX_INPUT_BYTES) return;
  const sizes = `${formatBytes(bytes)}, and may be at most ${formatBytes(MAX_INPUT_BYTES)}`;
  throw new UsageError(`The request is ${sizes}. Name a folder or a glob instead of each file.`);
}

export function checkOut(home: string, out: string): void {
  const advice = `Write to a folder such as ${home}/${FOLDERS.output}/NAME.`;
  if (!isS3Uri(out)) throw new UsageError(`A deployed run cannot write to the local path ${out}. ${advice}`);
  const { Bucket, Key } = parseS3Uri(out);
  if (Bucket !== parseS3Uri(home).Bucket) return;
  // At the top of the bucket, a table could take the name of a reserved folder.
  const [folder = ''] = Key.split('/');
  if (folder === '' || RESERVED.includes(folder)) {
    throw new UsageError(`${out} is kept for Pintail's own use, so a run cannot write there. ${advice}`);
  }
}
