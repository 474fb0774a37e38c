/** What can be done for an input only once the query's filters are known. */

import type { Part, Scan, Source, Unlisted } from '../protocol/source.ts';
import { columnsIn } from '../sql/expression.ts';
import { sameName } from '../sql/names.ts';
import { listCatalogFolders } from './listing/catalog-folders.ts';
import { dataFiles, refuseTables } from './listing/data-files.ts';
import { ancestorsOf } from './listing/names.ts';
import { listPassing } from './listing/partitioned.ts';
import { TooManyFiles } from './listing/walk.ts';
import { checksAllRows, objectFacts } from './object-facts.ts';
import { unlistedOf } from './resolve.ts';
import { withReader } from './schema/guesses.ts';
import { takeSample } from './schema/sample.ts';
import type { ResolvedInput, SourceContext } from './source.ts';
import { folderFields } from './tables/hive.ts';
import { checkPartitionTypes } from './tables/partitions.ts';
import { prunePartitions } from './tables/prune.ts';

interface ScanOfInput {
  readonly source: string;
  readonly scan: Pick<Scan, 'filters'>;
}

/** The sources with the files of every folder that these scans may read. The same array if they have them already. */
export async function listForScans(
  context: SourceContext,
  sources: readonly Source[],
  scans: readonly ScanOfInput[],
): Promise<readonly Source[]> {
  const listed: Source[] = [];
  for (const source of sources) {
    const own = scans.filter((each) => each.source === source.name).map(({ scan }) => scan);
    listed.push(await listMore(context, source, own));
  }
  return listed.every((source, index) => source === sources[index]) ? sources : listed;
}

/** For a search of columns that the sampled folders lack. An input past the limit on files stays as it is. */
export async function listInFull(context: SourceContext, source: Source): Promise<Source> {
  if (!source.unlisted?.tree || source.reader.options.columns) return source;
  return listMore(context, source, [{ filters: [] }]).catch((error) => {
    if (error instanceof TooManyFiles) return source;
    throw error;
  });
}

async function listMore(
  context: SourceContext,
  source: Source,
  scans: readonly Pick<Scan, 'filters'>[],
): Promise<Source> {
  let listed = source;
  for (const { filters } of scans) {
    const { unlisted } = listed;
    if (!unlisted) break;
    const more = await (unlisted.tree
      ? listTree(context, listed, unlisted.tree, filters)
      : listPartitions(context, listed, unlisted, filters));
    if (more) listed = await withFiles(context, listed, more);
  }
  return listed;
}

async function withFiles(context: SourceContext, source: Source, input: ResolvedInput): Promise<Source> {
  const facts = objectFacts(input);
  const isTree = source.unlisted?.tree !== undefined;
  const paths = [...input.objects, ...(input.unlisted?.folders ?? [])];
  const before = {
    ...source.reader,
    folders: isTree ? await folderFields(context.session, paths) : source.reader.folders,
    checkAll: source.reader.checkAll && checksAllRows(facts),
  };
  // A catalog declares the columns, so its table's files are first looked at only now.
  const isUnseen = !isTree && !before.table && source.objects.length === 0;
  const { reader, ...sample } = isUnseen ? await takeSample(context, before, facts.objects) : { reader: before };
  await checkPartitionTypes(context.session, reader, facts.objects);
  return withReader({ ...source, ...facts, ...sample }, reader);
}

async function listPartitions(
  { store, session }: SourceContext,
  { reader, objects: known, notes = [] }: Source,
  { folders }: Unlisted,
  filters: Scan['filters'],
): Promise<ResolvedInput | undefined> {
  const wanted = new Set(await prunePartitions(session, reader, folders, filters));
  if (wanted.size === 0) return undefined;
  const found = await listCatalogFolders({ store, unsigned: reader.options.unsigned }, known, [...wanted], folders);
  const rest = folders.filter((folder) => !wanted.has(folder));
  return { ...found, notes: [...notes, ...found.notes], unlisted: rest.length > 0 ? { folders: rest } : undefined };
}

async function listTree(
  { store, session }: SourceContext,
  { reader, objects, unlisted, notes = [] }: Source,
  { markers, ...tree }: NonNullable<Unlisted['tree']>,
  filters: Scan['filters'],
): Promise<ResolvedInput | undefined> {
  const folders = new Set(unlisted?.folders.map(({ uri }) => uri));
  // The sample took some objects from folders that count as unlisted, perhaps without their markers.
  const isListed = ({ uri }: Part): boolean => !ancestorsOf(uri).some((folder) => folders.has(folder));
  const known = {
    tree: { ...tree, store, unsigned: reader.options.unsigned },
    objects: [...objects, ...markers].filter(isListed),
    folders: [...folders],
  };
  const listing = await listPassing(session, reader, known, filters);
  if (!listing) return undefined;
  const found = await dataFiles(listing);
  refuseTables(listing, found.files);
  const parts = found.files.map(({ uri, size, version }) => ({ uri, size, version }));
  return { objects: parts, notes: found.notes.length > 0 ? found.notes : notes, unlisted: unlistedOf(listing) };
}

/** A plan is stored, and read on every turn, so it keeps only the statistics that a filter can use. */
export function withoutUnusedStatistics(source: Source, scans: readonly { readonly scan: Scan }[]): Source {
  if (!source.reader.table) return source;
  const filtered = scans.flatMap(({ scan }) => scan.filters.flatMap(columnsIn));
  const names = source.reader.table
    .map(({ name }) => name)
    .filter((name) => filtered.some((each) => sameName(each, name)));
  const slim = ({ statistics, ...part }: Part): Part => {
    const kept = names.flatMap((name) => (statistics?.[name] ? [[name, statistics[name]]] : []));
    return kept.length > 0 ? { ...part, statistics: Object.fromEntries(kept) } : part;
  };
  return { ...source, objects: source.objects.map(slim) };
}
