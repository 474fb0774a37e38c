/** From a URI to the files that it names. */
import { PintailError } from '../../errors.ts';
import type { SourceSpec } from '../../job/source-spec.ts';
import type { Store, StoredObject } from '../../stores/store.ts';
import { MAX_OBJECTS } from '../limits.ts';
import { foldersOf } from '../tables/hive.ts';
import { covers, GLOB_CHARACTER, levelsOf, matcher } from './glob.ts';
import { DELTA_MARK, isData, isMarker, splitPath } from './names.ts';
import { listLevels, NO_PRUNING, PAGE, type Tree, take, type Walked, walk } from './walk.ts';

export interface ListedObject extends StoredObject {
  /** The path below the folder that was named. */
  readonly path: string;
}

/** What is known of a URI so far. `folders` are still to be listed, though some of their objects may be here already. */
export interface Listing extends Walked {
  readonly tree: Tree;
  /** The URI names this one object. */
  readonly isFile?: boolean;
  /** `objects` is all that lies below the root. */
  readonly isWhole?: boolean;
}

export class NoFiles extends PintailError {
  constructor({ name }: Pick<SourceSpec, 'name'>, uri: string, notes: readonly string[] = []) {
    super(`Input "${name}": there are no files at ${uri}${notes.map((note) => `; ${note}`).join('')}.`);
  }
}

/** Takes one round trip for a file or a small folder. Of a large folder it lists only the top. */
export async function startListing(store: Store, uri: string, unsigned: boolean | undefined): Promise<Listing> {
  const root = uri.replace(/\/+$/, '');
  const [folder, name] = splitPath(uri);
  const mayBeFile = name !== '' && !/^s3:\/\/[^/]+$/.test(uri);
  const listFolder = (): Promise<Listing> => listTop({ store, root, unsigned });
  const early = /^[^*?]*\.\w+$/.test(name) ? undefined : listFolder();
  // It is not awaited if the URI turns out to be a file.
  early?.catch(() => {});
  const file = mayBeFile ? await store.stat(uri, { unsigned }) : undefined;
  if (file) return { tree: { store, root: folder.slice(0, -1), unsigned }, objects: [file], folders: [], isFile: true };

  // A file or folder with brackets in its name wins over the glob that the name could also be.
  let listing = await (early ?? listFolder());
  const segments = root.split('/');
  for (const [index, segment] of segments.entries()) {
    if (!GLOB_CHARACTER.test(segment)) continue;
    if (listing.folders.length > 0 || filesOf(listing).length > 0) break;
    listing = await listTop({
      store,
      root: segments.slice(0, index).join('/'),
      glob: segments.slice(index).join('/'),
      unsigned,
    });
    // Brackets and braces may be part of a folder's name, with the glob further down.
    if (/[*?]/.test(segment)) break;
    listing = await finishListing(listing);
  }
  return listing;
}

async function listTop(tree: Tree): Promise<Listing> {
  const { store, root, glob, unsigned } = tree;
  const top = `${root}/`;
  const isLocal = store.localPath(top) !== undefined;
  if (isLocal && glob !== undefined) return finishListing({ tree, objects: [], folders: [top] });
  // A disk is quick to list in full, which gives the schema the widest sample.
  const limit = isLocal ? MAX_OBJECTS : PAGE;
  const first = await take(store.list(top, { unsigned, prefix: levelsOf(glob)[0]?.prefix }), limit);
  if (first.length < limit) return { tree, objects: first, folders: [], isWhole: glob === undefined };
  if (glob === undefined && first.some(({ uri }) => DELTA_MARK.test(uri.slice(top.length))))
    return { tree, objects: first, folders: [top] };
  const { objects, folders } = await listLevels(tree, [top]);
  return { tree, objects: first.concat(objects), folders };
}

export async function finishListing(listing: Listing): Promise<Listing> {
  if (listing.folders.length === 0) return listing;
  const { objects } = await walk(listing.tree, listing.folders, NO_PRUNING);
  return { ...listing, objects: listing.objects.concat(objects), folders: [] };
}

/** Whether a filter could spare some of what is left to list. */
export function isPartitioned({ tree, objects, folders }: Listing): boolean {
  const hasKey = (uri: string): boolean => foldersOf(uri.slice(tree.root.length)).length > 0;
  return folders.length > 0 && (folders.some(hasKey) || objects.some(({ uri }) => hasKey(uri)));
}

/** The objects that the URI names, in order of name, before markers have had their say. */
export function filesOf({ tree, objects, isFile }: Listing): ListedObject[] {
  return select(tree, objects, isFile ? () => true : tree.glob === undefined ? isData : matcher(tree.glob));
}

/** A glob such as `*.parquet` does not take in a folder's markers, and so reads just what it matches. */
export function markersOf({ tree, objects, isFile }: Listing): ListedObject[] {
  const isCovered = tree.glob === undefined ? () => true : covers(tree.glob);
  return isFile ? [] : select(tree, objects, (path) => isMarker(path) && isCovered(path));
}

function select({ root }: Tree, objects: readonly StoredObject[], isWanted: (path: string) => boolean): ListedObject[] {
  const selected = new Map<string, ListedObject>();
  for (const object of objects) {
    const path = object.uri.slice(root.length + 1);
    if (path !== '' && !path.endsWith('_$folder$') && isWanted(path)) selected.set(path, { ...object, path });
  }
  return [...selected.values()].sort(byUri);
}

export function byUri(a: Pick<StoredObject, 'uri'>, b: Pick<StoredObject, 'uri'>): number {
  return Number(a.uri > b.uri) - Number(a.uri < b.uri);
}
