/**
 * The outcomes of tasks, by key. Shuffle objects are written straight into the cache and read where they lie. Results,
 * staged files and bad rows must outlast it, so they are copied in, and out again to each run that reuses them.
 */

import { basename } from 'node:path';
import pMap from 'p-map';
import type { Job } from '../job/job.ts';
import { RunLayout } from '../protocol/layout.ts';
import type { Stage } from '../protocol/stage.ts';
import type { Manifest, Revision, Task } from '../protocol/task.ts';
import { withoutChangeTime } from '../stores/folder-store.ts';
import { joinUri } from '../stores/objects.ts';
import type { Store } from '../stores/store.ts';
import { engineVersion } from './engine.ts';
import { readEntry, writeEntry } from './entries.ts';
import { entryFolder, type Home, isInCache } from './layout.ts';

const REQUESTS_AT_ONCE = { concurrency: 8 };

interface Succeeded {
  readonly kind: 'succeeded';
  readonly run: string;
  readonly manifest: Manifest;
  /** The versions of the manifest's objects, in the order of `objectsOf`. */
  readonly versions: readonly string[];
  /** The scan id of each read in that run. The manifest's bad rows refer to these, and ids differ between runs. */
  readonly scans: readonly (string | null)[];
}

/**
 * A task that contradicted the schema, or proved too large, would do so again. Replaying that leads a run to the very
 * schema that a fresh one would reach, even after the file that widened it has been deleted.
 */
export type Outcome = Succeeded | Revision | { readonly kind: 'divided' };

/** Sends a task's shuffle object to its entry. */
export class CachingLayout extends RunLayout {
  readonly #folder: string;

  constructor(home: Home, run: string, key: string) {
    super(home, run);
    this.#folder = entryFolder(home, key);
  }

  override shuffle(_stage: string, attempt: string): string {
    return joinUri(this.#folder, attempt);
  }
}

/** Undefined if the engine or the job has changed since the task was given its key, as a deploy in mid-run does. */
export function validKey({ cache }: Task, job: Job | undefined): string | undefined {
  if (cache?.engine !== engineVersion()) return undefined;
  return cache.code === undefined || cache.code === job?.digest ? cache.key : undefined;
}

export function objectsOf({ object, staged = [], badRows }: Manifest): string[] {
  return [...new Set([object, ...staged, ...badRows].flatMap((written) => written?.uri ?? []))];
}

/** Caches a task's output. Only the attempt that committed may call this. */
export async function saveManifest(home: Home, run: string, stage: Stage, own: Manifest): Promise<void> {
  const key = own.cacheKey;
  if (key === undefined) return;
  try {
    const manifest = await copyObjects(home, own, (uri, index) =>
      isInCache(home, uri) ? uri : joinUri(entryFolder(home, key), `${own.attempt}-${index}-${basename(uri)}`),
    );
    const versions = await versionsOf(home.store, manifest);
    if (versions.includes('')) return;
    await writeEntry<Outcome>(home, key, { kind: 'succeeded', run, manifest, versions, scans: scansOf(stage) });
  } catch {
    // The task has done its work. The next run will do it again.
  }
}

export function saveOutcome(home: Home, key: string, outcome: Exclude<Outcome, Succeeded>): Promise<void> {
  return writeEntry<Outcome>(home, key, outcome);
}

/** Undefined unless the entry, and every object that it names, is just as it was written. */
export async function findOutcome(home: Home, key: string): Promise<Outcome | undefined> {
  const outcome = await readEntry<Outcome>(home, key);
  if (outcome?.kind !== 'succeeded') return outcome;
  if (!objectsOf(outcome.manifest).every((uri) => isInCache(home, uri))) return undefined;
  const versions = await versionsOf(home.store, outcome.manifest).catch(() => undefined);
  return versions?.every((version, index) => version === outcome.versions[index]) ? outcome : undefined;
}

/** The cached manifest, relabelled as `task`'s and with no cost. It still points at objects in the cache. */
export function asReused({ run, manifest, scans }: Succeeded, task: Task): Manifest {
  const { ms, requests, rows, bytes } = manifest.record;
  const unspent = { ms: 0, attempts: 0, bytesRead: 0, spilledBytes: 0, peakMemoryBytes: 0 };
  const ownScans = scansOf(task.stage);
  return {
    ...manifest,
    record: {
      id: task.id,
      startedAt: new Date().toISOString(),
      rows,
      bytes,
      ...unspent,
      requests: { reads: 0, writes: 0 },
      reused: { run, ms, requests },
    },
    badRows: manifest.badRows.map((bad) => ({ ...bad, scan: ownScans[scans.indexOf(bad.scan)] ?? bad.scan })),
  };
}

/** Gives the run its own copy of what must outlast the cache. Undefined if an object has gone meanwhile. */
export function copyOut(home: Home, layout: RunLayout, stage: Stage, cached: Manifest): Promise<Manifest | undefined> {
  const { attempt, object, badRows } = cached;
  // Two tasks of one stage never have the same key, but their attempts in different runs may have had the same name.
  const name = `${attempt}-${cached.record.id}`;
  return copyObjects(home, cached, (uri) => {
    if (uri === object?.uri) return stage.exchange.kind === 'result' ? layout.result(stage.id, name) : uri;
    if (badRows.some((bad) => bad.uri === uri)) return layout.badRows(stage.id, name, uri.replace(/^.*-/, ''));
    return joinUri(layout.staged(stage.id, name), basename(uri));
  }).catch(() => undefined);
}

async function copyObjects(
  { store }: Home,
  manifest: Manifest,
  placeOf: (uri: string, index: number) => string,
): Promise<Manifest> {
  const places = new Map(objectsOf(manifest).map((uri, index) => [uri, placeOf(uri, index)]));
  const copy = async ([from, to]: [string, string]): Promise<void> => {
    // A local file is linked, which takes neither time nor space.
    const file = store.localPath(from);
    if (from !== to) await (file === undefined ? store.copy(from, to) : store.write(to, { file }));
  };
  await pMap(places, copy, REQUESTS_AT_ONCE);
  const moved = <T extends { readonly uri: string | undefined }>(written: T): T => ({
    ...written,
    uri: written.uri && places.get(written.uri),
  });
  const { object, staged, badRows } = manifest;
  return { ...manifest, object: object && moved(object), staged: staged?.map(moved), badRows: badRows.map(moved) };
}

/** Empty for an object that is missing. */
function versionsOf(store: Store, manifest: Manifest): Promise<string[]> {
  const versionOf = async (uri: string): Promise<string> => withoutChangeTime((await store.stat(uri))?.version ?? '');
  return pMap(objectsOf(manifest), versionOf, REQUESTS_AT_ONCE);
}

function scansOf({ reads }: Stage): (string | null)[] {
  return reads.map((read) => (read.kind === 'input' ? read.scan : null));
}
