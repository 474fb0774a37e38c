import { readsOf } from '../client/request.ts';
import { loadRun, requestOf } from '../shared/coordinate/run.ts';
import type { Runtime } from '../shared/runtime.ts';
import type { EarlierRequest } from './api.ts';

/** A run's request, to fill a form with. The files that its query names need no fields of their own. */
export async function earlierRequest(runtime: Runtime, id: string): Promise<EarlierRequest> {
  const request = requestOf(await loadRun(runtime, id));
  const { sql, inputs, options, params, out, outFormat } = request;
  const files = sql === undefined ? [] : (await readsOf(request).catch(() => undefined))?.files;
  const named = Object.entries(inputs).filter(([name]) => !files?.some((file) => file.name === name));
  return { sql, inputs: Object.fromEntries(named), options, params, out, outFormat };
}
