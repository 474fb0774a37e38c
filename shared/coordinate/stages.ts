/**
 * Reads how far each stage has come. A stage has finished when every task on its list has a manifest, or when its
 * first tasks have given all the rows that a LIMIT wants.
 */
import pMap from 'p-map';
import { required } from '../errors.ts';
import { stemOf } from '../protocol/layout.ts';
import type { Division, Manifest, TaskList } from '../protocol/task.ts';
import { readJson } from '../stores/objects.ts';
import { type Stages, type Started, type Summary, shortestPrefix, summarise } from './progress.ts';
import type { Run } from './run.ts';
import { keepWarm, listManifests, REQUESTS_AT_ONCE, type RunState, readImmutable } from './state.ts';

export async function readStages(run: Run, { finishedStages, openStages }: RunState): Promise<Stages> {
  const stages: Stages = { finished: new Map(), started: new Map() };
  const ids = [...openStages.keys(), ...finishedStages];
  const read = (id: string): Promise<Summary | Started> =>
    openStages.has(id) ? inspect(run, id, openStages.get(id)) : readImmutable<Summary>(run, run.layout.summary(id));
  for (const [index, found] of (await pMap(ids, read, REQUESTS_AT_ONCE)).entries()) {
    const id = required(ids[index], 'a stage');
    if ('manifests' in found) stages.finished.set(id, found);
    else stages.started.set(id, found);
  }
  return stages;
}

/** A summary only saves reading the manifests again, and follows from them, so any turn may write it at any time. */
export async function saveSummaries(run: Run, { openStages }: RunState, { finished }: Stages): Promise<void> {
  const save = async (id: string): Promise<void> => {
    const [uri, summary] = [run.layout.summary(id), finished.get(id)];
    if (summary) await run.runtime.store.write(uri, JSON.stringify(keepWarm(run, uri, summary)));
  };
  await pMap(openStages.keys(), save, REQUESTS_AT_ONCE);
}

async function inspect(run: Run, id: string, listed: ReadonlySet<string> | undefined): Promise<Summary | Started> {
  const { runtime, layout } = run;
  const [list, done] = await Promise.all([
    readImmutable<TaskList>(run, layout.taskList(id)),
    listed ?? listManifests(runtime.store, layout, id),
  ]);
  const readClaim = async (task: string): Promise<Manifest | Division> =>
    required(await readJson<Manifest | Division>(runtime.store, layout.manifest(id, task)), `the manifest of ${task}`);
  const partsOf = async (task: string): Promise<string[]> => {
    const claim = done.has(task) && done.has(stemOf(layout.divisionHint(id, task))) && (await readClaim(task));
    return claim && 'into' in claim ? (await Promise.all(claim.into.map(partsOf))).flat() : [task];
  };
  const readManifest = async (task: string): Promise<Manifest> => {
    const claim = await readClaim(task);
    // A listing is not a snapshot: it may show a concurrent turn's division without the hint that came first.
    if ('into' in claim) throw new Error(`Task ${task} was divided while its stage was being listed.`);
    return claim;
  };
  const tasks = (await pMap(list.tasks, partsOf, REQUESTS_AT_ONCE)).flat();
  const { limit } = list.stage;
  const firstOpen = tasks.findIndex((task) => !done.has(task));
  if (firstOpen >= 0 && limit === undefined) return { tasks, done };
  const manifests = await pMap(firstOpen < 0 ? tasks : tasks.slice(0, firstOpen), readManifest, REQUESTS_AT_ONCE);
  const enough = limit === undefined ? undefined : shortestPrefix(manifests, limit);
  return enough || firstOpen < 0 ? summarise(list.stage, enough ?? manifests) : { tasks, done };
}
