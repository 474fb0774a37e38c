import pMap from 'p-map';
import type { Fault } from '../execute/task.ts';
import type { RunError } from '../runs/record.ts';
import { listAll, readJson } from '../stores/objects.ts';
import type { Run } from './run.ts';
import { type Progress, REQUESTS_AT_ONCE } from './survey.ts';
import type { Caught } from './turn.ts';

export type TaskFault = Fault & { readonly stage: string };

/** What the unfinished tasks have recorded, in task order. */
export async function readFaults(
  { runtime: { store }, layout }: Run,
  { stages, started }: Progress,
): Promise<TaskFault[]> {
  if (started.size === 0) return [];
  const recorded = new Set((await listAll(store, layout.faults)).map(({ uri }) => uri.replaceAll('\\', '/')));
  const wanted = stages.flatMap(({ id }) => {
    const { tasks = [], done } = started.get(id) ?? {};
    const faults = tasks.filter((task) => !done?.has(task)).map((task) => ({ stage: id, uri: layout.fault(id, task) }));
    return faults.filter(({ uri }) => recorded.has(uri.replaceAll('\\', '/')));
  });
  const read = async ({ stage, uri }: { stage: string; uri: string }): Promise<TaskFault[]> => {
    const fault = await readJson<Fault>(store, uri);
    return fault ? [{ ...fault, stage }] : [];
  };
  return (await pMap(wanted, read, REQUESTS_AT_ONCE)).flat();
}

/** Lambda wraps an error's message in JSON. */
export function errorOf({ Error: name = 'Error', Cause: cause = '' }: Caught): RunError {
  try {
    const { errorType, errorMessage } = JSON.parse(cause);
    if (typeof errorMessage === 'string')
      return { name: typeof errorType === 'string' ? errorType : name, message: errorMessage };
  } catch {
    // It was plain text.
  }
  return { name, message: cause || name };
}

/** The cause of a failed Map, for tasks that died without a word. */
export function crashError(caught: Caught): RunError {
  const { name, message } = errorOf(caught);
  if (name === 'PintailError' || name === 'UsageError') return { name, message };
  const advice =
    'If it ran out of time, memory or disk, use a smaller --split-size or more --partitions. `pintail resume` redoes only what is unfinished.';
  return { name, message: `A task kept failing: ${message}\n${advice}` };
}
