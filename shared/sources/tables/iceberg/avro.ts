/** Reads an Avro container file, as Iceberg's manifests are. Longs come as bigints, and logical types as they are stored. */
import { buffer } from 'node:stream/consumers';
import { crc32, inflateRawSync } from 'node:zlib';
import avro from 'avsc';
import { messageOf, PintailError } from '../../../errors.ts';
import { decompress } from '../../bytes/decompress.ts';

const MAGIC = Buffer.from('Obj\x01');
const SYNC = { type: 'fixed', name: 'Sync', size: 16 } as const;

const HEADER = avro.Type.forSchema({
  type: 'record',
  name: 'Header',
  fields: [
    { name: 'meta', type: { type: 'map', values: 'bytes' } },
    { name: 'sync', type: SYNC },
  ],
});
const BLOCK = avro.Type.forSchema({
  type: 'record',
  name: 'Block',
  fields: [
    { name: 'count', type: 'long' },
    { name: 'data', type: 'bytes' },
    { name: 'sync', type: SYNC },
  ],
});
const BIG_LONG = avro.types.LongType.__with({
  fromBuffer: (bytes: Buffer) => bytes.readBigInt64LE(),
  toBuffer: (value: bigint) => Buffer.from(BigInt64Array.of(value).buffer),
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (value: unknown) => typeof value === 'bigint',
  compare: (a: bigint, b: bigint) => Number(a > b) - Number(a < b),
});

export interface AvroFile {
  readonly meta: Readonly<Record<string, Buffer | undefined>>;
  readonly records: readonly unknown[];
}

export async function readAvro(uri: string, bytes: Buffer): Promise<AvroFile> {
  try {
    if (!bytes.subarray(0, MAGIC.length).equals(MAGIC)) throw new Error('it is not an Avro file');
    const file = decoder(bytes, MAGIC.length);
    const { meta, sync } = file.next<{ meta: AvroFile['meta']; sync: Buffer }>(HEADER);
    const type = avro.Type.forSchema(JSON.parse(String(meta['avro.schema']), withoutDefaults), {
      typeHook: (schema) =>
        schema === 'long' || (schema as { type?: unknown }).type === 'long' ? BIG_LONG : undefined,
    });
    const records: unknown[] = [];
    while (!file.isDone()) {
      const block = file.next<{ count: number; data: Buffer; sync: Buffer }>(BLOCK);
      if (!block.sync.equals(sync)) throw new Error('a block does not end with the sync marker');
      const data = decoder(await decodeBlock(uri, String(meta['avro.codec'] ?? 'null'), block.data), 0);
      for (let left = block.count; left > 0; left--) records.push(data.next(type));
    }
    return { meta, records };
  } catch (error) {
    throw error instanceof PintailError
      ? error
      : new PintailError(`${uri} is truncated or damaged (${messageOf(error)}).`);
  }
}

/** A reader with the writer's own schema has no use for them, and some writers' do not match their types. */
function withoutDefaults(key: string, value: unknown): unknown {
  return key === 'default' ? undefined : value;
}

function decoder(bytes: Buffer, start: number): { next<T>(type: avro.Type): T; isDone(): boolean } {
  let at = start;
  return {
    next(type) {
      const { value, offset } = type.decode(bytes, at);
      if (offset < 0) throw new Error('it ends inside a record');
      at = offset;
      return value;
    },
    isDone: () => at >= bytes.length,
  };
}

async function decodeBlock(uri: string, codec: string, data: Buffer): Promise<Buffer> {
  switch (codec) {
    case 'null':
      return data;
    case 'deflate':
      return inflateRawSync(data);
    case 'snappy': {
      const block = await buffer(decompress(uri, 'raw Snappy', [data.subarray(0, -4)]));
      if (crc32(block) !== data.readUInt32BE(data.length - 4)) throw new Error('a block fails its checksum');
      return block;
    }
    case 'zstandard':
      return buffer(decompress(uri, 'zstd', [data]));
    case 'bzip2':
      return buffer(decompress(uri, 'bzip2', [data]));
    case 'xz': {
      const { XzReadableStream } = (await import('xz-decompress')).default;
      return buffer(new XzReadableStream(new Blob([data]).stream()));
    }
    default:
      throw new PintailError(`${uri} is compressed with the Avro codec "${codec}", which is not supported.`);
  }
}
