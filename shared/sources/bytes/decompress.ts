import { messageOf, PintailError } from '../../errors.ts';
import type { Chunks } from './chunks.ts';
import { Damaged } from './codecs/byte-reader.ts';
import { gunzip, inflate } from './codecs/zlib.ts';
import type { Codec } from './compression.ts';

type Decompressor = (chunks: Chunks) => AsyncIterable<Buffer>;

/** Each library is loaded only when a file needs it. */
const DECOMPRESSORS: Readonly<Record<Codec, () => Decompressor | Promise<Decompressor>>> = {
  gzip: () => gunzip,
  deflate: () => (chunks) => inflate(chunks, { raw: false }),
  'raw deflate': () => (chunks) => inflate(chunks, { raw: true }),
  zstd: async () => (await import('./codecs/zstd.ts')).unzstd,
  bzip2: async () => (await import('./codecs/bzip2.ts')).unbzip2,
  'Hadoop Snappy': async () => (await import('./codecs/snappy.ts')).hadoopSnappy,
  'Java Snappy': async () => (await import('./codecs/snappy.ts')).javaSnappy,
  'framed Snappy': async () => (await import('./codecs/snappy.ts')).framedSnappy,
  'raw Snappy': async () => (await import('./codecs/snappy.ts')).rawSnappy,
};

export async function* decompress(name: string, codec: Codec, chunks: Chunks): AsyncIterable<Buffer> {
  try {
    yield* (await DECOMPRESSORS[codec]())(chunks);
  } catch (error) {
    throw error instanceof Damaged ? damaged(name, codec, error) : error;
  }
}

export function damaged(name: string, compression: string, error: unknown): PintailError {
  return new PintailError(
    `${name} is truncated or damaged (${compression}: ${messageOf(error)}). Fetch or compress it again.`,
  );
}
