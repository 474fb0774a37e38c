/**
 * A large tree of Hive folders is listed in two steps. Before the query is bound, a few paths are followed down to
 * learn the schema. Once its filters are known, only the folders that pass them are listed.
 */
import pMap from 'p-map';
import type { Reader } from '../../protocol/reader.ts';
import type { Expression } from '../../sql/expression.ts';
import type { Session } from '../../sql/session.ts';
import { spread } from '../spread.ts';
import { prunePartitions, undecided } from '../tables/prune.ts';
import { filesOf, finishListing, type Listing } from './list.ts';
import { splitPath } from './names.ts';
import { listLevels, PAGE, type Pruning, take, walk } from './walk.ts';

/** At each depth, the folders whose subfolders' names are read. Their types follow from those names. */
const SAMPLED_FOLDERS = 8;
const SAMPLED_LEAVES = 4;

/** The same for every query, so that a filter changes no column's type. */
export async function sampleTree(listing: Listing): Promise<Listing> {
  const { tree } = listing;
  const depthOf = (uri: string): number => uri.split('/').length;
  // The first page shows how deep the partitions go.
  const leafDepth = listing.objects.reduce(
    (deepest, { uri }) => Math.max(deepest, depthOf(uri.replace(/(=[^/]*\/)[^=]*$/, '$1'))),
    0,
  );
  const objects = [listing.objects];
  const unlisted: (readonly string[])[] = [];
  let { folders } = listing;
  while (folders[0] !== undefined && depthOf(folders[0]) < leafDepth) {
    const sampled = spread(folders, SAMPLED_FOLDERS);
    const next = await listLevels(tree, sampled);
    unlisted.push(folders.filter((folder) => !sampled.includes(folder)));
    objects.push(next.objects);
    folders = next.folders;
  }
  const peeks = await pMap(spread(folders, SAMPLED_LEAVES), (folder) =>
    take(tree.store.list(folder, { unsigned: tree.unsigned }), PAGE),
  );
  const sampled = { tree, objects: [...objects, ...peeks].flat(), folders: [...unlisted, folders].flat() };
  return filesOf(sampled).some(({ size }) => size > 0) ? sampled : finishListing(sampled);
}

/** Lists the folders in which a row may pass the filters. Undefined if there are none. */
export async function listPassing(
  session: Session,
  reader: Reader,
  listing: Listing,
  filters: readonly Expression[],
): Promise<Listing | undefined> {
  const pruning: Pruning = {
    keep: async (folders) =>
      (
        await prunePartitions(
          session,
          reader,
          folders.map((uri) => ({ uri })),
          filters,
        )
      ).map(({ uri }) => uri),
    goesDeeper: undecided(reader, filters),
  };
  if ((await pruning.keep(listing.folders)).length === 0) return undefined;
  const found = await walk(listing.tree, listing.folders, pruning);
  // Many small folders are listed whole, and pruned only now.
  const parentOf = ({ uri }: { readonly uri: string }): string => splitPath(uri)[0];
  const parents = [...new Set(found.objects.map(parentOf))];
  const kept = new Set(await pruning.keep(parents));
  return {
    tree: listing.tree,
    objects: listing.objects.concat(found.objects.filter((object) => kept.has(parentOf(object)))),
    folders: found.folders.concat(parents.filter((parent) => !kept.has(parent))),
  };
}
