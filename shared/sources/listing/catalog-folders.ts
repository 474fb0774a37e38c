/** Lists the folders that a catalog names as a table's partitions. They may lie anywhere, under any name. */
import pMap from 'p-map';
import { PintailError } from '../../errors.ts';
import type { CatalogFolder, Part } from '../../protocol/source.ts';
import type { StoredObject } from '../../stores/store.ts';
import { MAX_OBJECTS } from '../limits.ts';
import { LOG_FILES_AT_ONCE } from '../tables/table.ts';
import { dataFiles, refuseTables } from './data-files.ts';
import { byUri } from './list.ts';
import { ancestorsOf } from './names.ts';
import { listWhole, TooManyFiles, type Tree } from './walk.ts';

/** `known` are the parts of the folders that were listed before. `siblings` are all that were not, wanted or not. */
export async function listCatalogFolders(
  access: Pick<Tree, 'store' | 'unsigned'>,
  known: readonly Part[],
  wanted: readonly CatalogFolder[],
  siblings: readonly CatalogFolder[],
): Promise<{ readonly objects: readonly Part[]; readonly notes: readonly string[] }> {
  const refusal = wanted.find((folder) => folder.refusal)?.refusal;
  if (refusal) throw new PintailError(refusal);
  const byFolder = new Map(wanted.map(({ uri }): [string, StoredObject[]] => [uri, []]));
  for (const object of await listWhole(access, [...byFolder.keys()], [...new Set(siblings.map(({ uri }) => uri))])) {
    for (const folder of ancestorsOf(object.uri)) byFolder.get(folder)?.push(object);
  }
  const notes: string[] = [];
  const partsOf = async ({ uri, partition }: CatalogFolder): Promise<Part[]> => {
    const root = uri.slice(0, -1);
    const listing = { tree: { ...access, root }, objects: byFolder.get(uri) ?? [], folders: [], isWhole: true };
    // A crawler may make a table of a single file.
    const mayBeFile = listing.objects.length === 0 && /\/\/.*\/[^=]*\.\w+$/.test(root);
    const file = mayBeFile ? await access.store.stat(root, { unsigned: access.unsigned }) : undefined;
    if (file) return [{ ...file, partition }];
    const found = await dataFiles(listing);
    refuseTables(listing, found.files);
    if (notes.length === 0) notes.push(...found.notes);
    return found.files.map(({ uri, size, version }) => ({ uri, size, version, partition }));
  };
  const objects = known.concat((await pMap(wanted, partsOf, { concurrency: LOG_FILES_AT_ONCE })).flat()).sort(byUri);
  if (objects.length > MAX_OBJECTS) throw new TooManyFiles(wanted.at(-1)?.uri ?? '');
  const shared = objects.find(({ uri }, index) => uri === objects[index + 1]?.uri);
  if (shared) throw new PintailError(`${shared.uri} lies in two partitions of its table, which is not supported.`);
  return { objects, notes };
}
