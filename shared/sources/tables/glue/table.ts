/** What Glue's catalog says of a table: where its Delta or Iceberg log is, or its columns, SerDe and partitions. */
import { PintailError } from '../../../errors.ts';
import type { CatalogFolder } from '../../../protocol/source.ts';
import type { TableField } from '../../../protocol/table.ts';
import { sameName } from '../../../sql/names.ts';
import { isS3Uri } from '../../../stores/s3/uri.ts';
import { byUri } from '../../listing/list.ts';
import type { ResolvedInput } from '../../source.ts';
import type { TableLocation } from '../detect.ts';
import { HIVE_NULL } from '../hive.ts';
import { storeUri } from '../table.ts';
import { sqlType } from '../types.ts';
import { type CatalogTable, type Partition, type Table, withCatalogTable } from './catalog.ts';
import { hiveField } from './hive-types.ts';
import { projectPartitions } from './projection.ts';
import { readerOptions } from './serde.ts';

export function readGlueTable(uri: string): Promise<TableLocation | ResolvedInput> {
  return withCatalogTable(uri, async (found) => logOf(uri, found.table) ?? hiveTable(uri, found));
}

function unsupported(uri: string, what: string): PintailError {
  return new PintailError(`${uri} has ${what}, which is not supported.`);
}

/** A catalog has no say over files on this machine. */
function inS3(uri: string, location: string | undefined): string {
  if (location && isS3Uri(storeUri(location))) return storeUri(location);
  throw unsupported(uri, location ? `its data at ${location}, outside S3` : 'no location');
}

function logOf(
  uri: string,
  { TableType, Parameters = {}, StorageDescriptor: storage }: Table,
): TableLocation | undefined {
  if (TableType === 'VIRTUAL_VIEW')
    throw new PintailError(`${uri} is a view. Give the tables that it reads as inputs.`);
  if (Parameters.transactional?.toLowerCase() === 'true') throw unsupported(uri, "Hive's transactions");
  const kinds = [Parameters.table_type, Parameters['spark.sql.sources.provider'], Parameters.classification].map(
    (kind) => kind?.toLowerCase(),
  );
  if (kinds.includes('hudi')) throw unsupported(uri, 'the files of a Hudi table');
  if (kinds.includes('iceberg')) {
    const metadata = Parameters.metadata_location ? inS3(uri, Parameters.metadata_location) : undefined;
    const root = metadata?.replace(/(\/metadata)?\/[^/]*$/, '') ?? inS3(uri, storage?.Location).replace(/\/+$/, '');
    return { kind: 'iceberg', root, metadata };
  }
  if (!kinds.includes('delta')) return undefined;
  // Spark puts a placeholder in the location, and the real one among the SerDe's properties.
  return {
    kind: 'delta',
    root: inS3(uri, storage?.SerdeInfo?.Parameters?.path ?? storage?.Location).replace(/\/+$/, ''),
  };
}

async function hiveTable(uri: string, { table, partitions }: CatalogTable): Promise<ResolvedInput> {
  const { StorageDescriptor: storage = {}, Parameters: properties = {} } = table;
  const refuse = (what: string): never => {
    throw unsupported(uri, what);
  };
  const fieldsOf = (columns: Table['PartitionKeys'] = []): TableField[] =>
    columns.map(
      ({ Name = '', Type = 'string' }) => hiveField(Name, Type) ?? refuse(`a column "${Name}" of type ${Type}`),
    );
  const options = readerOptions(storage, properties, refuse);
  const partitionKeys = fieldsOf(table.PartitionKeys).map(({ name, type }) => ({ name, type: sqlType(type) }));
  const fields = fieldsOf(storage.Columns);
  if (fields.length === 0) refuse('no columns');
  const isKey = ({ name }: TableField): boolean => partitionKeys.some((key) => sameName(key.name, name));

  const registered = ({ Values = [], StorageDescriptor: own = {} }: Partition): CatalogFolder => {
    const values = partitionKeys.map(({ name }, index) => [
      name,
      Values[index] === HIVE_NULL ? null : (Values[index] ?? null),
    ]);
    const folder = { uri: own.Location ?? '', partition: Object.fromEntries(values) };
    const refuseOwn = (what: string): never => refuse(`a partition (${Values.join(', ')}) with ${what}`);
    try {
      const merged = {
        ...own.SerdeInfo,
        Parameters: { ...storage.SerdeInfo?.Parameters, ...own.SerdeInfo?.Parameters },
      };
      const written = { ...own, Parameters: { ...storage.Parameters, ...own.Parameters }, SerdeInfo: merged };
      const differs =
        merged.SerializationLibrary &&
        JSON.stringify(readerOptions(written, properties, refuseOwn)) !== JSON.stringify(options);
      return differs ? refuseOwn("other SerDe settings than the table's") : { ...folder, uri: inS3(uri, own.Location) };
    } catch (error) {
      if (!(error instanceof PintailError)) throw error;
      return { ...folder, refusal: error.message };
    }
  };
  const location = (): string => inS3(uri, storage.Location);
  let folders: readonly CatalogFolder[];
  if (partitionKeys.length === 0) folders = [{ uri: location(), partition: {} }];
  else if (properties['projection.enabled']?.toLowerCase() !== 'true') folders = (await partitions()).map(registered);
  else
    folders = projectPartitions(properties, withSlash(location()), partitionKeys, refuse).map((each) => ({
      ...each,
      uri: inS3(uri, each.uri),
    }));

  const isText = options.format === 'hive' || options.format === 'csv';
  // Once a row is split, an escaped delimiter inside a list looks like any other.
  const splitsNested = options.format === 'hive' && !options.escape;
  const nested = isText && !splitsNested ? fields.filter(({ type }) => typeof type !== 'string') : [];
  const notes = [
    partitionKeys.length > 0
      ? `Glue table, with ${folders.length} partition${folders.length === 1 ? '' : 's'}`
      : 'Glue table',
    ...nested.map(({ name }) => `"${name}" is read as the text that the files hold`),
  ];
  const unlisted = { folders: folders.map((folder) => ({ ...folder, uri: withSlash(folder.uri) })).sort(byUri) };
  const common = { objects: [], notes, partitionKeys, unlisted };
  if (options.format === 'parquet') return { ...common, table: fields.filter((field) => !isKey(field)) };
  // A text file's fields go by position, so one that a partition key hides still needs a name.
  const columns = fields.flatMap((field) => {
    const type = nested.includes(field) ? 'VARCHAR' : sqlType(field.type);
    return isKey(field) && !isText ? [] : { name: isKey(field) ? `${field.name}_in_file` : field.name, type };
  });
  return { ...common, options: { ...options, columns } };
}

function withSlash(uri: string): string {
  return uri.replace(/\/*$/, '/');
}
