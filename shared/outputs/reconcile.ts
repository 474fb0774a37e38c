import { rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { joinUri } from '../stores/objects.ts';
import type { Store } from '../stores/store.ts';
import {
  type CommitLog,
  CREATE_TABLE,
  compareRuns,
  type Entry,
  type Publication,
  pathsOf,
  readCommitLog,
  SUCCESS,
} from './commit-log.ts';

/** Another attempt may still be copying, and its entry is all that says whose those files are. */
const KEEP_BEGUN_ENTRY_MS = 24 * 60 * 60 * 1000;

/**
 * Makes a folder hold its newest committed publication and no earlier one. Any number of publishers may do so at once:
 * each lists the folder again afterwards and repeats if a newer run has committed, so the last one leaves it right.
 * `own` are the entries that the caller has just written, and `seen` those that it has read.
 */
export async function reconcile(
  store: Store,
  folder: string,
  own: readonly Entry[],
  seen: readonly Entry[],
): Promise<void> {
  let log = await readCommitLog(store, folder, [...seen, ...own]);
  for (let reconciled: string | undefined; log.current && log.current.attempt !== reconciled; ) {
    const { current } = log;
    await store.write(joinUri(folder, SUCCESS), `${JSON.stringify(current, null, 2)}\n`);
    await Promise.all([
      removeFiles(store, folder, replacedFiles(log, current)),
      current.createTable !== null && store.write(joinUri(folder, CREATE_TABLE), current.createTable),
    ]);
    reconciled = current.attempt;
    // An entry is removed only after its files, since it is all that says whose they are.
    [log] = await Promise.all([
      readCommitLog(store, folder, [...log.entries, { name: SUCCESS, committed: true, publication: current }]),
      store.remove(obsoleteEntries(log, current, own).map(({ name }) => joinUri(folder, name))),
    ]);
  }
}

function endedBy({ entries }: CommitLog, current: Publication): Entry[] {
  return entries.filter(({ publication }) => compareRuns(publication, current) <= 0);
}

function replacedFiles(log: CommitLog, current: Publication): string[] {
  const ended = endedBy(log, current).map(({ publication }) => publication);
  const kept = new Set(current.files.map(({ path }) => path));
  // Checking against the listing also keeps an edited entry from naming a path outside the folder.
  const replaced = ended.flatMap(pathsOf).filter((path) => log.sizes.has(path) && !kept.has(path));
  const hadStatement = ended.some(({ createTable }) => createTable !== null);
  return hadStatement && current.createTable === null ? [...replaced, CREATE_TABLE] : replaced;
}

function obsoleteEntries(log: CommitLog, current: Publication, own: readonly Entry[]): Entry[] {
  const finished = new Set(log.entries.filter((entry) => entry.committed).map((entry) => entry.publication.attempt));
  return endedBy(log, current).filter(({ name, committed, publication }) => {
    if (committed) return name !== SUCCESS && publication.attempt !== current.attempt;
    if (finished.has(publication.attempt) || own.some((entry) => entry.name === name)) return true;
    return Date.now() - Date.parse(publication.publishedAt) > KEEP_BEGUN_ENTRY_MS;
  });
}

/** Also removes the Hive folders that this leaves empty, on a store that has real folders. */
export async function removeFiles(store: Store, folder: string, paths: readonly string[]): Promise<void> {
  if (paths.length === 0) return;
  await store.remove([...new Set(paths)].map((path) => joinUri(folder, path)));
  const root = store.localPath(folder);
  if (root === undefined) return;
  for (const subfolder of new Set(paths.map(dirname))) {
    for (let path = subfolder; path !== '.'; path = dirname(path)) await rmdir(join(root, path)).catch(() => {});
  }
}
