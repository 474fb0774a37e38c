/** Writes Iceberg tables by format/spec.md of apache/iceberg. */
import { statSync } from 'node:fs';
import { deflateRawSync } from 'node:zlib';
import avro from 'avsc';
import { write } from '../sources/parquet-files.ts';
import { put } from './support.ts';

/** Where the tables say that they are. Each is read as a copy. */
export const LOCATION = 's3a://warehouse/db/t';

const record = (name, fields) => ({
  type: 'record',
  name,
  fields: Object.entries(fields).map(([name, type]) => ({ name, type: ['null', type], default: null })),
});
const bounds = (name) => ({ type: 'array', items: record(name, { key: 'int', value: 'bytes' }) });
const MANIFEST = record('manifest_file', {
  manifest_path: 'string',
  partition_spec_id: 'int',
  sequence_number: 'long',
  added_files_count: 'int',
});
const entrySchema = (partition) =>
  record('manifest_entry', {
    status: 'int',
    sequence_number: 'long',
    data_file: record('r2', {
      content: 'int',
      file_path: 'string',
      file_format: 'string',
      partition: record('r102', partition),
      record_count: 'long',
      file_size_in_bytes: 'long',
      lower_bounds: bounds('lower'),
      upper_bounds: bounds('upper'),
      equality_ids: { type: 'array', items: 'int' },
      referenced_data_file: 'string',
      content_offset: 'long',
      content_size_in_bytes: 'long',
    }),
  });

function avroFile(schema, records) {
  const encode = (type, value) => avro.Type.forSchema(type).toBuffer(value);
  const meta = { 'avro.schema': Buffer.from(JSON.stringify(schema)), 'avro.codec': Buffer.from('deflate') };
  const type = avro.Type.forSchema(schema);
  const block = deflateRawSync(Buffer.concat(records.map((each) => type.toBuffer(each))));
  const sync = Buffer.alloc(16, 7);
  const header = [Buffer.from('Obj\x01'), encode({ type: 'map', values: 'bytes' }, meta), sync];
  return Buffer.concat([...header, encode('long', records.length), encode('bytes', block), sync]);
}

export const field = (id, name, type, more = {}) => ({ id, name, type, required: false, ...more });
export const struct = (...fields) => ({ type: 'struct', fields });

/** For `icebergTable`: a query whose columns have these field ids. */
export const withIds = (query, ids) => [query, `FIELD_IDS ${ids}`];
export const positions = (...pairs) =>
  `FROM (VALUES ${pairs.map(([name, pos]) => `('${LOCATION}/${name}', ${pos}::BIGINT)`)}) AS deletes(file_path, pos)`;

/**
 * A folder with a Parquet file for each query. A spec is a list of `[source id, transform, Avro type]`.
 * `commit(files, changes)` adds a snapshot, with the next id and sequence number from 1, and a manifest for each file.
 */
export async function icebergTable(queries, fields, specs = [[]]) {
  const [root] = (await write(queries)).uris;
  const manifests = [];
  const metadata = {
    'format-version': 2,
    location: LOCATION,
    schemas: [{ ...struct(...fields), 'schema-id': 0 }],
    'current-schema-id': 0,
    'partition-specs': specs.map((spec, id) => ({
      'spec-id': id,
      fields: spec.map(([source, transform]) => ({ 'source-id': source, transform })),
    })),
    snapshots: [],
  };
  const addManifest = ({ name, spec = 0, partition = [], status = 1, sequence = null, ...more }, sequence_number) => {
    const path = `metadata/${manifests.length}-m0.avro`;
    const byPlace = (values) => Object.fromEntries(values.map((value, place) => [`p${place}`, value]));
    const data_file = {
      file_path: `${LOCATION}/${name}`,
      file_format: 'PARQUET',
      partition: byPlace(partition),
      record_count: 1,
      file_size_in_bytes: statSync(`${root}/${name}`).size,
      ...more,
    };
    const schema = entrySchema(byPlace(specs[spec].map(([, , type]) => type)));
    put(root, path, avroFile(schema, [{ status, sequence_number: sequence, data_file }]));
    const added_files_count = status === 1 ? 1 : 0;
    manifests.push({
      manifest_path: `${LOCATION}/${path}`,
      partition_spec_id: spec,
      sequence_number,
      added_files_count,
    });
  };
  return {
    root,
    metadata,
    evolve(...fields) {
      metadata['current-schema-id'] = metadata.schemas.length;
      metadata.schemas.push({ ...struct(...fields), 'schema-id': metadata.schemas.length });
    },
    commit(files, changes = {}) {
      const id = metadata.snapshots.length + 1;
      for (const file of files) addManifest(typeof file === 'string' ? { name: file } : file, id);
      put(root, `metadata/snap-${id}.avro`, avroFile(MANIFEST, manifests));
      const list = `${LOCATION}/metadata/snap-${id}.avro`;
      metadata.snapshots.push({ 'snapshot-id': id, 'schema-id': metadata['current-schema-id'], 'manifest-list': list });
      Object.assign(metadata, { 'current-snapshot-id': id, 'last-updated-ms': id }, changes);
      put(root, `metadata/v${id}.metadata.json`, JSON.stringify(metadata));
    },
  };
}
