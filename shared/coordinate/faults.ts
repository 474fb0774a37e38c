import pMap from 'p-map';
import { stemOf } from '../protocol/layout.ts';
import type { RunError } from '../protocol/record.ts';
import type { Fault } from '../protocol/task.ts';
import type { Caught } from '../protocol/turn.ts';
import { listAll, readJson } from '../stores/objects.ts';
import type { Progress } from './progress.ts';
import type { Run } from './run.ts';
import { REQUESTS_AT_ONCE, type RunState, withSlashes } from './state.ts';

interface Place {
  readonly stage: string;
  readonly task: string;
}

export type TaskFault = Fault & Place;

/** What the unfinished tasks have recorded, in task order. */
export async function readFaults(
  { runtime: { store }, layout }: Run,
  progress: Progress,
  recorded: RunState['faults'],
): Promise<TaskFault[]> {
  if (recorded.size === 0) return [];
  const wanted = unfinished(progress)
    .flatMap((place) =>
      [false, true].map((transient) => ({ place, uri: layout.fault(place.stage, place.task, transient) })),
    )
    .filter(({ uri }) => recorded.has(withSlashes(uri)));
  const read = async ({ place, uri }: { place: Place; uri: string }): Promise<TaskFault[]> => {
    const fault = await readJson<Fault>(store, uri);
    return fault ? [{ ...fault, ...place }] : [];
  };
  return (await pMap(wanted, read, REQUESTS_AT_ONCE)).flat();
}

/** The unfinished tasks that have been tried, and how often. */
export async function countAttempts(
  { runtime: { store }, layout }: Run,
  progress: Progress,
): Promise<(Place & { readonly attempts: number })[]> {
  const counts = new Map<string, number>();
  for (const stage of progress.started.keys()) {
    for (const { uri } of await listAll(store, layout.attempts(stage))) {
      const name = `${stage}/${stemOf(uri).split('-')[0]}`;
      counts.set(name, (counts.get(name) ?? 0) + 1);
    }
  }
  return unfinished(progress).flatMap((place) => {
    const attempts = counts.get(`${place.stage}/${place.task}`);
    return attempts ? [{ ...place, attempts }] : [];
  });
}

function unfinished({ stages, started }: Progress): Place[] {
  return stages.flatMap(({ id }) => {
    const { tasks = [], done } = started.get(id) ?? {};
    return tasks.filter((task) => !done?.has(task)).map((task) => ({ stage: id, task }));
  });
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

/** The cause of a failed Map, for tasks that died without recording a fault. */
export function crashError(caught: Caught): RunError {
  const { name, message } = errorOf(caught);
  if (name === 'PintailError' || name === 'UsageError') return { name, message };
  const advice =
    'If it ran out of time, memory or disk, use a smaller --split-size or more --partitions, or deploy with more `memory` or `disk`. `pintail resume` redoes only what is unfinished.';
  return { name, message: `A task kept failing: ${message}\n${advice}` };
}
