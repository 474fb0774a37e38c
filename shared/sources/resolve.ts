/** From an input's URIs to its files: by listing them, or from a table's log or a catalog. */
import pMap from 'p-map';
import { PintailError, UsageError } from '../errors.ts';
import type { SourceSpec } from '../job/source-spec.ts';
import type { Options } from '../protocol/reader.ts';
import type { Unlisted } from '../protocol/source.ts';
import { isGlueUri } from '../stores/glue-uri.ts';
import type { Store, StoredObject } from '../stores/store.ts';
import { MAX_OBJECTS } from './limits.ts';
import { dataFiles, refuseTables } from './listing/data-files.ts';
import {
  byUri,
  finishListing,
  isPartitioned,
  type ListedObject,
  type Listing,
  markersOf,
  NoFiles,
  startListing,
} from './listing/list.ts';
import { pickParts } from './listing/members.ts';
import { sampleTree } from './listing/partitioned.ts';
import { TooManyFiles, take } from './listing/walk.ts';
import type { ResolvedInput, SourceContext } from './source.ts';
import { detectTable, readSnapshot, type TableLocation } from './tables/detect.ts';

const URIS_AT_ONCE = 16;

export async function resolveInput(context: SourceContext, spec: SourceSpec, options: Options): Promise<ResolvedInput> {
  const { uris } = spec;
  const glue = uris.find(isGlueUri);
  if (glue !== undefined) return readCatalogued(context, spec, options, glue);
  const listings = await pMap(uris, (uri) => startListing(context.store, uri, options.unsigned), {
    concurrency: URIS_AT_ONCE,
  });
  for (const listing of (spec.file ?? options.file) === undefined ? listings : []) {
    const table = listing.isFile && options.format ? undefined : await detectTable(listing);
    if (table && uris.length > 1) throw notAlone(spec, table.root);
    if (table) return readTable(context, spec, options, table, listing);
  }
  refuseVersion(spec, options);
  return listFiles(context, spec, options, listings);
}

async function readCatalogued(
  context: SourceContext,
  spec: SourceSpec,
  options: Options,
  uri: string,
): Promise<ResolvedInput> {
  if (spec.uris.length > 1) throw notAlone(spec, uri);
  if ((spec.file ?? options.file) !== undefined)
    throw new UsageError(`Input "${spec.name}" picks files by name, which a table such as ${uri} does not allow.`);
  const found = await (await import('./tables/glue/table.ts')).readGlueTable(uri);
  if ('kind' in found) return readTable(context, spec, options, found);
  refuseVersion(spec, options);
  return found;
}

function refuseVersion({ name, uris }: SourceSpec, { version }: Options): void {
  if (version === undefined || uris.length === 0) return;
  throw new UsageError(`Option ${name}.version is for Delta Lake and Iceberg tables, and ${uris[0]} is neither.`);
}

function notAlone({ name }: SourceSpec, uri: string): UsageError {
  return new UsageError(
    `Input "${name}": ${uri} is a table, and must be the input's only URI. Give each table an input, and unite them in SQL.`,
  );
}

async function readTable(
  context: SourceContext,
  { name }: SourceSpec,
  { version, unsigned }: Options,
  table: TableLocation,
  listing?: Listing,
): Promise<ResolvedInput> {
  const listed = listing?.isWhole ? new Map(listing.objects.map((object) => [object.uri, object])) : undefined;
  const { title, fields, files } = await readSnapshot({ ...context, input: name, version, unsigned, listed }, table);
  const empty = files.find(({ size }) => size === 0);
  if (empty)
    throw new PintailError(`${empty.uri} is truncated or damaged: it is empty, though its table's log lists it.`);
  return { objects: files.toSorted(byUri), table: fields, notes: [title] };
}

/** URIs in the order given, and each one's objects by name. No object comes twice. */
async function listFiles(
  { store }: SourceContext,
  spec: SourceSpec,
  options: Options,
  started: readonly Listing[],
): Promise<ResolvedInput> {
  const mayWait =
    started.length === 1 && options.hive !== false && (spec.file ?? options.file ?? options.filename) === undefined;
  const listings: Listing[] = [];
  const notes: string[] = [];
  const files = new Map<string, ListedObject>();
  for (const [index, first] of started.entries()) {
    const listing = await (mayWait && isPartitioned(first) ? sampleTree(first) : finishListing(first));
    const found = await dataFiles(listing);
    if (found.files.length === 0) throw new NoFiles(spec, spec.uris[index] ?? '', found.notes);
    for (const file of found.files) if (!files.has(file.uri)) files.set(file.uri, file);
    if (files.size > MAX_OBJECTS) throw new TooManyFiles(listing.tree.root);
    listings.push(listing);
    notes.push(...found.notes);
  }
  const objects = started.length === 0 ? [] : await pickParts(store, spec, options, [...files.values()]);
  for (const listing of listings) refuseTables(listing, objects);
  return { objects, notes, unlisted: listings[0] && unlistedOf(listings[0]) };
}

export function unlistedOf(listing: Listing): Unlisted | undefined {
  const { tree, folders } = listing;
  if (folders.length === 0) return undefined;
  return {
    folders: folders.map((uri) => ({ uri })),
    tree: { root: tree.root, glob: tree.glob, markers: markersOf(listing) },
  };
}

/** All that a copy of the input needs: its files, and a table's log with them. */
export async function listObjects(store: Store, spec: SourceSpec, unsigned: boolean): Promise<StoredObject[]> {
  const objects = new Map<string, StoredObject>();
  for (const uri of spec.uris) {
    const started = await startListing(store, uri, unsigned);
    const table = await detectTable(started);
    const listing = table ? undefined : await finishListing(started);
    const found = listing
      ? (await dataFiles(listing)).files
      : await take(store.list(table?.root ?? uri, { unsigned }), Infinity);
    if (listing) refuseTables(listing, found);
    if (found.length === 0) throw new NoFiles(spec, uri);
    for (const object of found) objects.set(object.uri, object);
  }
  return [...objects.values()];
}
