import picomatch from 'picomatch';
import { PintailError } from '../../errors.ts';
import type { SourceSpec } from '../../job/source-spec.ts';
import type { Store, StoredObject } from '../../stores/store.ts';
import { COMPRESSED_EXTENSION } from '../bytes/signatures.ts';
import { MAX_OBJECTS } from '../limits.ts';

export interface ListedObject extends StoredObject {
  /** The path below the folder that was named, where Hive folders are looked for. */
  readonly path: string;
}

export class NoFiles extends PintailError {}

const GLOB_CHARACTER = /[*?[{]/;

/** The input's objects: URIs in the order given, and each one's objects by name. No object comes twice. */
export async function listObjects(store: Store, spec: SourceSpec, unsigned: boolean): Promise<ListedObject[]> {
  const objects = new Map<string, ListedObject>();
  for (const uri of spec.uris) {
    const found = await expand(store, uri, unsigned);
    if (found.length === 0) throw new NoFiles(`Input "${spec.name}": there are no files at ${uri}.`);
    for (const object of found.sort((a, b) => (a.uri < b.uri ? -1 : 1))) {
      if (!objects.has(object.uri)) objects.set(object.uri, object);
    }
    if (objects.size > MAX_OBJECTS) throw tooMany(uri);
  }
  if (spec.file === undefined) return [...objects.values()];
  const picked = pickTable([...objects.values()], spec.file);
  // The table may be inside an archive.
  const found = picked.length > 0 ? picked : [...objects.values()].filter(({ uri }) => /\.zip$/i.test(uri));
  if (found.length === 0) throw noSuchTable(spec, spec.file);
  return found;
}

async function expand(store: Store, uri: string, unsigned: boolean): Promise<ListedObject[]> {
  const isBucket = /^s3:\/\/[^/]+$/.test(uri);
  const file = uri.endsWith('/') || isBucket ? undefined : await store.stat(uri, { unsigned });
  if (file) return [{ ...file, path: uri.slice(uri.lastIndexOf('/') + 1) }];
  // A file or folder with brackets in its name wins over the glob that the name could also be.
  const inFolder = await listFolder(store, uri, unsigned, isData);
  if (inFolder.length > 0 || !GLOB_CHARACTER.test(uri)) return inFolder;

  const segments = uri.replace(/\/+$/, '').split('/');
  for (const [index, segment] of segments.entries()) {
    if (!GLOB_CHARACTER.test(segment)) continue;
    const matches = matcher(segments.slice(index).join('/'));
    const found = await listFolder(store, `${segments.slice(0, index).join('/')}/`, unsigned, matches);
    // Brackets and braces may be part of a folder's name, with the glob further down.
    if (found.length > 0 || /[*?]/.test(segment)) return found;
  }
  return [];
}

async function listFolder(
  store: Store,
  folder: string,
  unsigned: boolean,
  wanted: (path: string) => boolean,
): Promise<ListedObject[]> {
  const base = folder.replace(/\/+$/, '');
  const objects: ListedObject[] = [];
  for await (const object of store.list(base || '/', { unsigned })) {
    const path = object.uri.slice(base.length + 1);
    if (path === '' || path.endsWith('/') || path.endsWith('_$folder$') || !wanted(path)) continue;
    if (objects.push({ ...object, path }) > MAX_OBJECTS) throw tooMany(folder);
  }
  return objects;
}

/** A glob matches files, and folders with all that is in them. */
function matcher(glob: string): (path: string) => boolean {
  const literal = glob.replace(/[()!+@|]/g, '\\$&');
  const matches = picomatch([literal, `${literal}/**`], { dot: true, windows: false });
  const asksForHidden = isHidden(glob);
  return (path) => matches(path) && (asksForHidden || !isHidden(path));
}

/** Whether a path within a folder or an archive is to be read when no glob asks for it. */
export function isData(path: string): boolean {
  return !path.endsWith('/') && !isHidden(path) && !/(^|\/)(readme|licen[sc]e)(\.(md|txt|rst|html|pdf))?$/i.test(path);
}

/** Hadoop's rule, which covers `_SUCCESS`, `_temporary/` and `.crc`, and Office's lock files. */
function isHidden(path: string): boolean {
  return path.split('/').some((name) => /^(\.|_(?!.*=)|~\$)/.test(name) || /^(thumbs\.db|desktop\.ini)$/i.test(name));
}

/** The objects that a name or glob picks: at the top of the folder, or failing that at any depth. */
export function pickTable<T extends ListedObject>(objects: readonly T[], file: string): T[] {
  const matches = matcher(file);
  const named = (path: string): boolean => path === file || matches(path);
  const bare = (path: string): string => path.replace(COMPRESSED_EXTENSION, '');
  const plain = new Set(objects.map((object) => object.uri));
  // Unpacking often leaves races.csv beside races.csv.gz, and they are one table, not two halves of it.
  const distinct = objects.filter(({ uri, path }) => named(path) || bare(uri) === uri || !plain.has(bare(uri)));
  const direct = distinct.filter(({ path }) => named(path) || named(bare(path)));
  if (direct.length > 0) return direct;
  return distinct.filter(({ path }) => named(bare(path.slice(path.lastIndexOf('/') + 1))));
}

export function noSuchTable(spec: SourceSpec, file: string): PintailError {
  return new PintailError(`Input "${spec.name}": there is no ${file} in ${spec.uris.join(', ')}.`);
}

function tooMany(uri: string): PintailError {
  const limit = MAX_OBJECTS.toLocaleString('en-US');
  return new PintailError(`${uri} takes the input past ${limit} files. Name a narrower folder or glob.`);
}
