/** Lists a tree of folders level by level, and in parallel, so that a glob or a filter can leave most of it unlisted. */
import pMap from 'p-map';
import { PintailError } from '../../errors.ts';
import type { Store, StoredObject } from '../../stores/store.ts';
import { MAX_OBJECTS } from '../limits.ts';
import { type Level, levelsOf } from './glob.ts';
import { isHidden, splitPath } from './names.ts';

export interface Tree {
  readonly store: Store;
  /** With no slash at its end. */
  readonly root: string;
  readonly glob?: string;
  readonly unsigned?: boolean;
}

/** A folder's URI ends with a slash. The objects include hidden ones, and may include some that the glob does not match. */
export interface Walked {
  readonly objects: readonly StoredObject[];
  readonly folders: readonly string[];
}

export interface Pruning {
  /** The folders that may hold wanted files. */
  keep(folders: readonly string[]): Promise<readonly string[]>;
  /** Whether `keep` may yet leave out folders below this one. */
  goesDeeper(folder: string): boolean;
}

export class TooManyFiles extends PintailError {
  constructor(uri: string) {
    const limit = MAX_OBJECTS.toLocaleString('en-US');
    super(`${uri} takes the input past ${limit} files. Name a narrower folder or glob, or filter on its partitions.`);
  }
}

export const NO_PRUNING: Pruning = { keep: async (folders) => folders, goesDeeper: () => false };
/** What S3 lists with one request. */
export const PAGE = 1000;
const LISTS_AT_ONCE = 32;
/** Leaves room for markers and checksum files, and for files that a filter drops once they are listed. */
const MAX_LISTED = 3 * MAX_OBJECTS;

/** Lists what `pruning` keeps of these folders. The result's folders are those that it left out. */
export async function walk(tree: Tree, start: readonly string[], pruning: Pruning): Promise<Walked> {
  const levels = levelsOf(tree.glob);
  const globGoesDeeper = (folder: string): boolean =>
    levels.slice(depthOf(tree, folder)).some(({ matchesAll }) => !matchesAll);
  const found: (readonly StoredObject[])[] = [];
  const skipped: (readonly string[])[] = [];
  for (let folders = start; folders.length > 0; ) {
    const kept = new Set(await pruning.keep(folders));
    skipped.push(folders.filter((folder) => !kept.has(folder)));
    const open = [...kept].filter((folder) => globGoesDeeper(folder) || pruning.goesDeeper(folder));
    const byLevel = new Set((await areManyAndSmall(tree, open)) ? [] : open);
    const [whole, next] = await Promise.all([
      listWhole(
        tree,
        [...kept].filter((folder) => !byLevel.has(folder)),
        folders,
      ),
      listLevels(tree, [...byLevel]),
    ]);
    found.push(whole, next.objects);
    folders = next.folders;
  }
  return { objects: found.flat(), folders: skipped.flat() };
}

/** Going by level takes a request for each folder, where listing whole takes one for each page of keys. */
async function areManyAndSmall({ store, unsigned }: Tree, folders: readonly string[]): Promise<boolean> {
  const typical = folders[folders.length >> 1];
  if (typical === undefined || folders.length <= 2 * LISTS_AT_ONCE || store.localPath(typical)) return false;
  return (await take(store.list(typical, { unsigned }), PAGE)).length < PAGE;
}

/** All objects below `folders`. Those that are next to each other among `siblings` share their requests. */
export async function listWhole(
  { store, unsigned }: Pick<Tree, 'store' | 'unsigned'>,
  folders: readonly string[],
  siblings: readonly string[],
): Promise<StoredObject[]> {
  const wanted = new Set(folders);
  const longest = Math.ceil(folders.length / LISTS_AT_ONCE);
  const runs: { parent: string; subfolders: string[] }[] = [];
  let run: (typeof runs)[number] | undefined;
  for (const folder of siblings.toSorted()) {
    const [parent, name] = splitPath(folder.slice(0, -1));
    if (!wanted.has(folder)) run = undefined;
    else if (run?.parent === parent && parent !== 's3://' && run.subfolders.length < longest) run.subfolders.push(name);
    else {
      run = { parent, subfolders: [name] };
      runs.push(run);
    }
  }
  const objects: StoredObject[] = [];
  const list = async ({ parent, subfolders }: (typeof runs)[number]): Promise<void> => {
    const listing =
      subfolders.length > 1
        ? store.list(parent, { unsigned, subfolders })
        : store.list(`${parent}${subfolders[0]}/`, { unsigned });
    for await (const object of listing) if (objects.push(object) > MAX_LISTED) throw new TooManyFiles(parent);
  };
  await pMap(runs, list, { concurrency: LISTS_AT_ONCE });
  return objects;
}

/** What lies directly in the folders, as far as the glob allows, and the markers in their hidden subfolders. */
export async function listLevels(tree: Tree, folders: readonly string[]): Promise<Walked> {
  const levels = levelsOf(tree.glob);
  const all = await pMap(folders, (folder) => listLevel(tree, folder, levels[depthOf(tree, folder)]), {
    concurrency: LISTS_AT_ONCE,
  });
  return { objects: all.flatMap(({ objects }) => objects), folders: all.flatMap((each) => each.folders).sort() };
}

async function listLevel(
  { store, glob = '', unsigned }: Tree,
  folder: string,
  level: Level | undefined,
): Promise<Walked> {
  if (level?.folder !== undefined) return { objects: [], folders: [`${folder}${level.folder}/`] };
  let objects: StoredObject[] = [];
  const folders: string[] = [];
  for await (const entry of store.listLevel(folder, { unsigned, prefix: level?.prefix })) {
    if ('uri' in entry) {
      if (objects.push(entry) > MAX_LISTED) throw new TooManyFiles(folder);
      continue;
    }
    if (level && !level.matches(entry.name)) continue;
    const uri = `${folder}${entry.name}/`;
    // One object is enough to tell a table's folder by. A streaming job's log is needed whole.
    const markers = { _delta_log: 1, '.hoodie': 1, _spark_metadata: MAX_LISTED }[entry.name];
    if (!isHidden(entry.name) || isHidden(glob)) folders.push(uri);
    else if (markers) objects = objects.concat(await take(store.list(uri, { unsigned }), markers));
  }
  return { objects, folders };
}

function depthOf({ root }: Tree, folder: string): number {
  return folder.slice(root.length).split('/').length - 2;
}

/** Stops before it would ask for more. */
export async function take<T>(items: AsyncIterable<T>, count: number): Promise<T[]> {
  const taken: T[] = [];
  for await (const item of items) if (taken.push(item) >= count) break;
  return taken;
}
