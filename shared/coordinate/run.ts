import { PintailError } from '../errors.ts';
import { parseRequest, type Request } from '../job/request.ts';
import { RunLayout } from '../protocol/layout.ts';
import { RECORD_VERSION } from '../protocol/record.ts';
import type { Runtime } from '../runtime.ts';
import { readJson } from '../stores/objects.ts';

/** `request.json`: an execution's input as it was given, valid or not. */
export interface StoredRequest {
  readonly version: typeof RECORD_VERSION;
  readonly startedAt: string;
  readonly input: unknown;
}

/** One run, as a turn of the coordinator sees it. */
export interface Run extends StoredRequest {
  readonly id: string;
  readonly runtime: Runtime;
  readonly layout: RunLayout;
}

export async function loadRun(runtime: Runtime, id: string): Promise<Run> {
  const layout = new RunLayout(runtime, id);
  const stored = await readJson<StoredRequest>(runtime.store, layout.request);
  if (!stored) throw new PintailError(`There is no run "${id}".`);
  if (stored.version > RECORD_VERSION) throw new PintailError(`Run ${id} was made by a newer Pintail.`);
  return { ...stored, id, runtime, layout };
}

export function requestOf(run: Pick<Run, 'input'>): Request {
  return parseRequest(run.input);
}
