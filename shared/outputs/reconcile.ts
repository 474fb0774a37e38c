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
 * `own` are the entries that the caller has just written.
 */
export async function reconcile(store: Store, folder: string, own: readonly Entry[]): Promise<void> {
  let log = await readCommitLog(store, folder, own);
  for (let reconciled: string | undefined; log.current && log.current.attempt !== reconciled; ) {
    const { current } = log;
    await store.write(joinUri(folder, SUCCESS), `${JSON.stringify(current, null, 2)}\n`);
    await Promise.all([
      removeReplaced(store, folder, log, current, own),
      current.createTable !== null && store.write(joinUri(folder, CREATE_TABLE), current.createTable),
    ]);
    reconciled = current.attempt;
    log = await readCommitLog(store, folder, log.entries);
  }
}

async function removeReplaced(
  store: Store,
  folder: string,
  { entries, sizes }: CommitLog,
  current: Publication,
  own: readonly Entry[],
): Promise<void> {
  const ended = entries.filter(({ publication }) => compareRuns(publication, current) <= 0);
  const kept = new Set(current.files.map(({ path }) => path));
  // Checking against the listing also keeps an edited entry from naming a path outside the folder.
  const replaced = ended.flatMap(({ publication }) => pathsOf(publication)).filter((path) => sizes.has(path));
  if (current.createTable === null && ended.some(({ publication }) => publication.createTable !== null)) {
    replaced.push(CREATE_TABLE);
  }
  await removeFiles(
    store,
    folder,
    replaced.filter((path) => !kept.has(path)),
  );

  const finished = new Set(entries.filter((entry) => entry.committed).map((entry) => entry.publication.attempt));
  const isObsolete = ({ name, committed, publication }: Entry): boolean => {
    if (committed) return name !== SUCCESS && publication.attempt !== current.attempt;
    if (finished.has(publication.attempt) || own.some((entry) => entry.name === name)) return true;
    return Date.now() - Date.parse(publication.publishedAt) > KEEP_BEGUN_ENTRY_MS;
  };
  await store.remove(ended.filter(isObsolete).map(({ name }) => joinUri(folder, name)));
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
