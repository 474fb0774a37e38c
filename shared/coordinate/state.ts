/**
 * What a turn finds in the store. The coordinator depends on nothing else, but a warm process keeps the objects that
 * never change, so that its next turn of the same run waits for fewer requests.
 */
import { required } from '../errors.ts';
import { type RunLayout, stemOf } from '../protocol/layout.ts';
import type { RunRecord } from '../protocol/record.ts';
import { listAll, readJson } from '../stores/objects.ts';
import type { Store } from '../stores/store.ts';
import type { Run } from './run.ts';

export const REQUESTS_AT_ONCE = { concurrency: 32 };

export interface RunState {
  /** Present once the run has ended. */
  readonly record?: RunRecord;
  /** Those taken so far. Duplicate calls may count one twice, or two once: only the modelled cost rests on it. */
  readonly turns: number;
  readonly resumes: number;
  /** Of the newest plan, if there is one. */
  readonly generation?: number;
  readonly finishedStages: readonly string[];
  /** The stages that have a task list and no summary. The values are `listManifests`, if it was fetched ahead. */
  readonly openStages: ReadonlyMap<string, ReadonlySet<string> | undefined>;
  /** URIs, with forward slashes. */
  readonly faults: ReadonlySet<string>;
}

export const NEW_RUN: RunState = { turns: 0, resumes: 0, finishedStages: [], openStages: new Map(), faults: new Set() };

interface WarmRun {
  readonly request: string;
  readonly startedAt: string;
  readonly objects: Map<string, unknown>;
  /** The stages that were running when the last turn ended. */
  running: readonly string[];
}

const warmRuns = new WeakMap<Store, WarmRun>();

/** One round of requests. */
export async function readState(store: Store, layout: RunLayout): Promise<RunState> {
  const warm = warmRuns.get(store);
  const running = warm?.request === layout.request ? warm.running : [];
  const [record, progress, resumes, objects, manifests] = await Promise.all([
    readJson<RunRecord>(store, layout.record),
    readJson<RunRecord>(store, layout.progress),
    listAll(store, layout.resumes),
    listAll(store, layout.state),
    Promise.all(running.map((stage) => listManifests(store, layout, stage))),
  ]);
  const uris = objects.map(({ uri }) => withSlashes(uri));
  const below = (folder: string): string[] => uris.filter((uri) => uri.startsWith(`${withSlashes(folder)}/`));
  const generations = below(layout.plans).map((uri) => Number(stemOf(uri)));
  const finished = new Set(below(layout.summaries).map(stemOf));
  const open = below(layout.taskLists)
    .map(stemOf)
    .filter((stage) => !finished.has(stage));
  return {
    record,
    turns: progress?.usage?.turns ?? 0,
    resumes: resumes.length,
    generation: generations.length > 0 ? Math.max(...generations) : undefined,
    finishedStages: [...finished],
    openStages: new Map(open.map((stage) => [stage, manifests[running.indexOf(stage)]])),
    faults: new Set(below(layout.faults)),
  };
}

export async function listManifests(store: Store, layout: RunLayout, stage: string): Promise<Set<string>> {
  return new Set((await listAll(store, layout.manifests(stage))).map(({ uri }) => stemOf(uri)));
}

/** A listing of a Windows folder has backslashes. */
export function withSlashes(uri: string): string {
  return uri.replaceAll('\\', '/');
}

/** For an object that is known to exist, and that never changes. */
export async function readImmutable<T>(run: Run, uri: string): Promise<T> {
  const known = warmRunOf(run).objects.get(uri) as T | undefined;
  return known ?? keepWarm(run, uri, required(await readJson<T>(run.runtime.store, uri), uri));
}

export function keepWarm<T>(run: Run, uri: string, value: T): T {
  warmRunOf(run).objects.set(uri, value);
  return value;
}

/** Lets the next turn list these stages' manifests without first finding out that they are wanted. */
export function expectManifests(run: Run, stages: readonly string[]): void {
  warmRunOf(run).running = stages;
}

function warmRunOf({ runtime: { store }, layout: { request }, startedAt }: Run): WarmRun {
  const last = warmRuns.get(store);
  // A run that was deleted may have left its id to a new one.
  if (last?.request === request && last.startedAt === startedAt) return last;
  const warm: WarmRun = { request, startedAt, objects: new Map(), running: [] };
  warmRuns.set(store, warm);
  return warm;
}
