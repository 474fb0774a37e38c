/** Replays a Delta Lake log, as PROTOCOL.md of delta-io/delta lays down. */
import { unescape as percentDecode } from 'node:querystring';
import { pMapIterable } from 'p-map';
import { PintailError } from '../../../errors.ts';
import type { Part } from '../../../protocol/source.ts';
import { sameName } from '../../../sql/names.ts';
import {
  checkFileCount,
  externalUri,
  isAbsolute,
  LOG_FILES_AT_ONCE,
  objectAt,
  type Snapshot,
  storeUri,
  type TableContext,
  vectorFile,
  withStatistics,
} from '../table.ts';
import { blobText } from '../types.ts';
import { type Action, readActions } from './actions.ts';
import { deletesOf, vectorId } from './deletion-vectors.ts';
import { findSegment, type LogSegment, logFolder } from './log.ts';
import { type DeltaColumn, type MappingMode, parseSchema } from './schema.ts';
import { parseStatistics } from './statistics.ts';

type Add = NonNullable<Action['add']>;
type Protocol = NonNullable<Action['protocol']>;
type State = Pick<Action, 'metaData' | 'protocol'> & { readonly files: Map<string, Add> };

const MAX_READER_VERSION = 3;
const READER_FEATURES = [
  'columnMapping',
  'deletionVectors',
  'timestampNtz',
  'typeWidening',
  'typeWidening-preview',
  'v2Checkpoint',
  'vacuumProtocolCheck',
  'variantShredding',
  'variantShredding-preview',
  'variantType',
  'variantType-preview',
];
/** Each may hold a million rows. */
const CHECKPOINT_PARTS_AT_ONCE = 4;

export async function readDelta(context: TableContext): Promise<Snapshot> {
  const { root } = context;
  const segment = await findSegment(context);
  const { metaData, protocol, files } = await replay(context, segment);
  if (protocol) checkProtocol(root, protocol);
  if (!protocol || !metaData?.schemaString)
    throw new PintailError(
      `${logFolder(context)} is damaged: up to version ${segment.version} it has no ${protocol ? 'schema' : 'protocol'}.`,
    );
  const provider = metaData.format?.provider ?? 'parquet';
  if (provider !== 'parquet') throw unsupported(root, `has files of the format "${provider}"`);
  checkFileCount(context, files.size);

  const columns = parseSchema(
    root,
    metaData.schemaString,
    mappingMode(root, protocol, metaData.configuration?.['delta.columnMapping.mode']),
  );
  const keys = columns.filter(({ field }) => metaData.partitionColumns?.some((name) => sameName(name, field.name)));
  const measured = withStatistics(
    columns.filter((column) => !keys.includes(column)),
    files.size,
  );
  const partOf = ([uri, { size, partitionValues, stats, deletionVector }]: [string, Add]): Part => ({
    ...objectAt(context, externalUri(context, uri), size),
    partition: Object.fromEntries(keys.map((key) => [key.field.name, partitionValue(key, partitionValues)])),
    deletes: deletionVector
      ? [deletesOf(uri, deletionVector, (path) => vectorFile(context, locate(context, root, path)))]
      : undefined,
    statistics: parseStatistics(stats, measured),
  });
  return {
    title: `Delta Lake table, version ${segment.version}`,
    // A partition column's value is the log's, even where a file holds the column too.
    fields: columns.map((column) =>
      keys.includes(column) ? { ...column.field, id: undefined, storedNames: [] } : column.field,
    ),
    files: [...files].map(partOf),
  };
}

async function replay(context: TableContext, { checkpoint, commits }: LogSegment): Promise<State> {
  const state: State = { files: new Map() };
  const sidecars: Part[] = [];
  const apply = async (files: readonly Part[], concurrency: number, removes: boolean): Promise<void> => {
    for await (const actions of pMapIterable(files, (file) => readActions(context, file), { concurrency })) {
      for (const { add, remove, metaData, protocol, sidecar } of actions) {
        state.metaData = metaData ?? state.metaData;
        state.protocol = protocol ?? state.protocol;
        if (sidecar)
          sidecars.push(
            objectAt(context, locate(context, `${logFolder(context)}/_sidecars`, sidecar.path), sidecar.sizeInBytes),
          );
        if (add) state.files.set(pathUri(context.root, add.path), add);
        if (!remove || !removes) continue;
        const uri = pathUri(context.root, remove.path);
        // A commit that deletes rows adds the file with a new vector and removes it with the old, in either order.
        if (vectorId(state.files.get(uri)?.deletionVector) === vectorId(remove.deletionVector)) state.files.delete(uri);
      }
    }
  };
  await apply(checkpoint, CHECKPOINT_PARTS_AT_ONCE, false);
  await apply(sidecars.splice(0), CHECKPOINT_PARTS_AT_ONCE, false);
  await apply(commits, LOG_FILES_AT_ONCE, true);
  return state;
}

/** A log's paths are percent-encoded, and relative to a folder unless they are absolute. */
function pathUri(folder: string, path: string): string {
  return isAbsolute(path) ? storeUri(percentDecode(path)) : `${folder}/${percentDecode(path)}`;
}

function locate(context: TableContext, folder: string, path: string): string {
  return externalUri(context, pathUri(folder, path));
}

function checkProtocol(root: string, { minReaderVersion, readerFeatures }: Protocol): void {
  const unknown = (readerFeatures ?? []).filter((feature) => !READER_FEATURES.includes(feature));
  if (unknown.length > 0)
    throw unsupported(root, `needs the reader feature ${unknown.map((name) => `"${name}"`).join(' and ')}`);
  if (minReaderVersion > MAX_READER_VERSION) throw unsupported(root, `needs reader version ${minReaderVersion}`);
}

function mappingMode(root: string, { minReaderVersion }: Protocol, property: string | null | undefined): MappingMode {
  // The property counts only under a protocol that knows it.
  if (minReaderVersion < 2) return 'none';
  const mode = property?.toLowerCase() ?? 'none';
  if (mode === 'none' || mode === 'name' || mode === 'id') return mode;
  throw unsupported(root, `has the column mapping mode "${mode}"`);
}

/** An empty value is NULL, whatever the type. */
function partitionValue({ field, physicalName }: DeltaColumn, values: Add['partitionValues']): string | null {
  const text = Object.entries(values ?? {}).find(([key]) => sameName(key, physicalName))?.[1] || null;
  return text !== null && field.type === 'BLOB' ? blobText(bytesOf(text)) : text;
}

/** Spark writes bytes as the text that they spell. delta-rs writes each as the six characters `\u00FF`. */
function bytesOf(text: string): Buffer {
  return /^(\\u00[\dA-F]{2})+$/.test(text) ? Buffer.from(text.replaceAll('\\u00', ''), 'hex') : Buffer.from(text);
}

function unsupported(root: string, what: string): PintailError {
  return new PintailError(`The Delta Lake table at ${root} ${what}, which is not supported.`);
}
