import { createHash } from 'node:crypto';
import { checkExecutionInput, checkInputSize } from '../../shared/aws/execution-input.ts';
import { FOLDERS } from '../../shared/aws/layout.ts';
import { messageOf, UsageError } from '../../shared/errors.ts';
import type { RunError } from '../../shared/protocol/record.ts';
import type { Runtime } from '../../shared/runtime.ts';
import { ObjectChanged, ObjectMissing } from '../../shared/stores/errors.ts';
import { joinUri, readBytes, readJson } from '../../shared/stores/objects.ts';
import type { TriggerContext } from './context.ts';
import type { Upload } from './s3-event.ts';

const RUN_PREFIX = 'request-';

/** Leads from a run back to the file that asked for it. */
interface Receipt {
  readonly version: 1;
  readonly request: string;
}

const receiptUri = (home: string, run: string): string => joinUri(home, FOLDERS.triggers, 'requests', `${run}.json`);
const errorUri = (request: string): string => `${request}.error.txt`;

/** Starts the run that a file under `requests/` asks for, and says what it did. */
export async function startRequest(context: TriggerContext, upload: Upload): Promise<string> {
  const { store, home, runs } = context;
  let input: unknown;
  try {
    checkInputSize(upload.size);
    input = parseJson(await readBytes(store, upload.uri, { version: upload.version }));
    checkExecutionInput(home, input);
  } catch (error) {
    // A newer upload has an event of its own.
    if (error instanceof ObjectChanged || error instanceof ObjectMissing) return 'replaced or removed since';
    if (!(error instanceof UsageError)) throw error;
    await store.write(errorUri(upload.uri), `${upload.uri} was not run.\n\n${error.message}\n`);
    return `refused: ${error.message}`;
  }

  const run = runIdOf(upload);
  // Only the first delivery clears an earlier upload's error: a later one might clear this run's own.
  if (!(await store.stat(receiptUri(home, run)))) {
    await store.remove([errorUri(upload.uri)]);
    await store.write(receiptUri(home, run), JSON.stringify({ version: 1, request: upload.uri } satisfies Receipt));
  }
  await runs.start(run, input);
  return `run ${run}`;
}

/** If a file asked for the run, leaves the error beside that file. */
export async function reportFailedRequest(
  { store, home }: Pick<Runtime, 'store' | 'home'>,
  run: string,
  error: RunError,
): Promise<void> {
  const receipt = run.startsWith(RUN_PREFIX) ? await readJson<Receipt>(store, receiptUri(home, run)) : undefined;
  if (receipt) await store.write(errorUri(receipt.request), `Run ${run} failed.\n\n${error.message}\n`);
}

/** Each delivery of an event gives the same name, and Step Functions starts a name only once. */
function runIdOf({ uri, version, id }: Upload): string {
  const name = uri.slice(uri.lastIndexOf('/') + 1).replace(/\.json$/i, '');
  const digest = createHash('sha256').update(JSON.stringify([uri, version, id]));
  return `${RUN_PREFIX}${name.replace(/[^\w-]+/g, '-').slice(0, 40)}-${digest.digest('hex').slice(0, 16)}`;
}

/** Notepad and PowerShell save JSON with a byte order mark, or as UTF-16. */
function parseJson(bytes: Buffer): unknown {
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  try {
    return JSON.parse(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch (error) {
    throw new UsageError(`It is not valid JSON: ${messageOf(error)}`);
  }
}
