/** Plans a scan of an Iceberg table, as format/spec.md of apache/iceberg lays down. */
import pMap from 'p-map';
import { PintailError } from '../../../errors.ts';
import type { Part } from '../../../protocol/source.ts';
import type { RowDeletes, TableField } from '../../../protocol/table.ts';
import type { StoredObject } from '../../../stores/store.ts';
import {
  checked,
  checkFileCount,
  externalUri,
  LOG_FILES_AT_ONCE,
  objectAt,
  type Snapshot,
  storeUri,
  type TableContext,
  vectorFile,
  withStatistics,
} from '../table.ts';
import { type DataFile, indexDeletes, isVector } from './deletes.ts';
import { CONTENT, type Entry, liveFiles, type Manifest, readManifest, readManifestList } from './manifests.ts';
import { findMetadata, type Metadata, type PartitionField, readMetadata } from './metadata.ts';
import { type IcebergField, nameMapping, namesById, pathTo, tableFields } from './schema.ts';
import { identityValues, statisticsOf } from './statistics.ts';

type SnapshotEntry = NonNullable<Metadata['snapshots']>[number];

interface Table extends TableContext {
  readonly metadata: Metadata;
}

/** `metadataUri` is the file that a catalog or the user names, if any. */
export async function readIceberg(context: TableContext, metadataUri?: string): Promise<Snapshot> {
  const metadata = await (metadataUri ? readMetadata(context, metadataUri) : findMetadata(context));
  // A table that keeps its metadata elsewhere cannot be found by it.
  const apart = metadata.properties?.['write.metadata.path'];
  const isApart = typeof apart === 'string' && metadataUri?.startsWith(storeUri(apart));
  const root = isApart ? externalUri(context, metadata.location).replace(/\/+$/, '') : context.root;
  const table = { ...context, root, metadata };
  const snapshot = chooseSnapshot(table);
  const schemas = metadata.schemas.length > 0 ? metadata.schemas : [metadata.schema ?? { fields: [] }];
  // An earlier snapshot is read with the columns that it had, but a branch with the table's.
  const isPast = context.version !== undefined && metadata.refs?.[context.version]?.type !== 'branch';
  const schemaId = (isPast ? snapshot?.['schema-id'] : undefined) ?? metadata['current-schema-id'];
  const columns = (schemas.find((schema) => schema['schema-id'] === schemaId) ?? metadata.schema)?.fields;
  if (!columns) throw refusal(table, `is damaged: its metadata lacks schema ${schemaId}`);

  const storedNames = storedNamesOf(table, schemas.length);
  const fields = tableFields(table.root, columns, storedNames);
  const keyOf = (id: number): TableField => {
    let key = pathTo(fields, id);
    // The column may have been dropped since, and its deletes still hold.
    for (const schema of key ? [] : schemas)
      key = pathTo(tableFields(table.root, schema.fields, storedNames), id) ?? key;
    if (key) return key;
    throw refusal(table, `is damaged: it deletes rows by field ${id}, which no schema has`);
  };
  return {
    title: `Iceberg table, ${snapshot ? `snapshot ${snapshot['snapshot-id']}` : 'with no snapshot'}`,
    fields,
    files: snapshot ? await readFiles(table, await manifestsOf(table, snapshot), columns, keyOf) : [],
  };
}

function chooseSnapshot(table: Table): SnapshotEntry | undefined {
  const { version, metadata } = table;
  const id = metadata.refs?.[version ?? 'main']?.['snapshot-id'] ?? version;
  const wanted = version === undefined ? (metadata['current-snapshot-id'] ?? id) : id;
  if (wanted === undefined || (wanted === '-1' && version === undefined)) return undefined;
  const snapshot = metadata.snapshots?.find((each) => each['snapshot-id'] === wanted);
  if (snapshot) return snapshot;
  const known = [
    ...(metadata.snapshots ?? []).slice(-5).map((each) => each['snapshot-id']),
    ...Object.keys(metadata.refs ?? {}),
  ];
  throw refusal(
    table,
    `has no snapshot ${wanted}. Its latest snapshots, branches and tags are: ${known.join(', ') || 'none'}`,
  );
}

function storedNamesOf({ root, metadata }: Table, schemaCount: number): (field: IcebergField) => readonly string[] {
  const json = metadata.properties?.['schema.name-mapping.default'];
  // If the schema has never changed, no name can have passed from one column to another.
  if (json === undefined) return ({ name }) => (schemaCount === 1 ? [name] : []);
  const names = new Map(
    namesById(checked(`The name mapping of the Iceberg table at ${root}`, nameMapping, () => JSON.parse(String(json)))),
  );
  return ({ id }) => names.get(id) ?? [];
}

async function manifestsOf(table: Table, snapshot: SnapshotEntry): Promise<Manifest[]> {
  const { 'manifest-list': list, manifests, 'key-id': key } = snapshot;
  if (key) throw refusal(table, 'is encrypted, which is not supported');
  if (list) return readManifestList(table, locate(table, list));
  if (manifests) return manifests.map((manifest_path) => ({ manifest_path }));
  throw refusal(table, `is damaged: snapshot ${snapshot['snapshot-id']} has no manifest list`);
}

async function readFiles(
  table: Table,
  manifests: readonly Manifest[],
  columns: readonly IcebergField[],
  keyOf: (id: number) => TableField,
): Promise<Part[]> {
  const count = manifests.reduce((sum, manifest) => sum + liveFiles(manifest), 0);
  checkFileCount(table, count);
  const measured = withStatistics(columns, count);
  const read = async (manifest: Manifest): Promise<{ data: [DataFile, Part][]; deletes: Entry[] }> => {
    const entries = await readManifest(table, locate(table, manifest.manifest_path), manifest);
    const isData = ({ content }: Entry): boolean => (content ?? CONTENT.data) === CONTENT.data;
    const data = entries.filter(isData).map((entry): [DataFile, Part] => {
      const { file_path, specId, partition, sequence } = entry;
      const spec = specOf(table, specId);
      const facts = {
        partition: identityValues(entry, spec, columns),
        statistics: statisticsOf(entry, spec, measured),
      };
      return [
        { file_path, specId, partition, sequence },
        { ...parquetFile(table, entry), ...facts },
      ];
    });
    return { data, deletes: entries.filter((entry) => !isData(entry)) };
  };
  const found = await pMap(manifests, read, { concurrency: LOG_FILES_AT_ONCE });
  const deletesOf = indexDeletes(
    found.flatMap(({ deletes }) => deletes),
    (id) => specOf(table, id).every(({ transform }) => transform === 'void'),
  );

  const rowDeletes = (entry: Entry, path: string): RowDeletes => {
    const { content, equality_ids: ids, content_offset: offset, content_size_in_bytes: length } = entry;
    if (isVector(entry) && offset && length)
      return { kind: 'vector', ...vectorFile(table, locate(table, entry.file_path)), offset, length };
    const file = parquetFile(table, entry);
    if (content === CONTENT.positionDeletes) return { kind: 'positions', file, path };
    if (ids?.length) return { kind: 'equality', file, keys: ids.map(keyOf) };
    throw refusal(table, `is damaged: ${file.uri} deletes rows by no column`);
  };
  return found
    .flatMap(({ data }) => data)
    .map(([file, part]) => {
      const deletes = deletesOf(file).map((entry) => rowDeletes(entry, file.file_path));
      return deletes.length > 0 ? { ...part, deletes } : part;
    });
}

function specOf(table: Table, id: number): readonly PartitionField[] {
  const { 'partition-specs': specs, 'partition-spec': only } = table.metadata;
  const fields = specs.find((spec) => spec['spec-id'] === id)?.fields ?? only;
  if (fields) return fields;
  throw refusal(table, `is damaged: its metadata lacks partition spec ${id}`);
}

function parquetFile(table: Table, { file_path, file_format, file_size_in_bytes }: Entry): StoredObject {
  if (file_format.toLowerCase() === 'parquet') return objectAt(table, locate(table, file_path), file_size_in_bytes);
  throw refusal(table, `has a file in the format ${file_format}, which is not supported: ${file_path}`);
}

/** Paths are recorded in full. Those below the recorded location are looked for below the folder where the table is now. */
function locate(table: Table, path: string): string {
  const { root, metadata, listed } = table;
  const [uri, location] = [storeUri(path), storeUri(metadata.location).replace(/\/+$/, '')];
  if (uri.startsWith(`${location}/`)) return root + uri.slice(location.length);
  // The location of a table that has been moved before is not that of its older files.
  const copy = root + (/^.*(\/(?:data|metadata)\/.*)$/.exec(uri)?.[1] ?? `/${uri}`);
  return listed?.has(copy) ? copy : externalUri(table, path);
}

function refusal({ root }: Table, what: string): PintailError {
  return new PintailError(`The Iceberg table at ${root} ${what}.`);
}
