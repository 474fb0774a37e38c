import type { ByteRange } from '../../stores/store.ts';
import { type Chunks, Lookahead } from './chunks.ts';
import { compressionOf, SIGNATURE_BYTES } from './compression.ts';
import { decompress } from './decompress.ts';
import type { ObjectReader } from './objects.ts';

/** Firehose gzips what CloudWatch Logs has gzipped already. */
const MAX_LAYERS = 3;

export interface Unpacked {
  readonly name: string;
  readonly chunks: Chunks;
  readonly compressed: boolean;
}

/** The files in an object, decompressed: itself, or a zip's members. */
export async function* unpack(
  object: ObjectReader,
  loaded: Buffer | undefined,
  lazily: boolean,
): AsyncIterable<Unpacked> {
  const { uri: name, size, member: wanted } = object.part;
  const read = (range: ByteRange): Chunks =>
    loaded ? [loaded.subarray(range.start, range.end)] : lazily ? object.streamLazily(range) : object.stream(range);
  const stored = new Lookahead(read({ start: 0, end: size }));
  try {
    const compression = compressionOf(name, await stored.peek(SIGNATURE_BYTES));
    if (compression === 'zip') {
      await stored.close();
      const { unzip } = await import('./zip.ts');
      for await (const { member, chunks } of unzip(name, size, read)) {
        const path = `${name}/${member}`;
        if ((wanted ?? member) === member)
          yield { name: path, chunks: peel(path, chunks, MAX_LAYERS), compressed: true };
      }
    } else
      yield {
        name,
        chunks: compression ? peel(name, stored, MAX_LAYERS) : stored,
        compressed: compression !== undefined,
      };
  } finally {
    await stored.close();
  }
}

/** Undoes each layer of compression. A name speaks only for the outermost. */
async function* peel(name: string, chunks: Chunks, layers: number): AsyncIterable<Buffer> {
  const source = new Lookahead(chunks);
  try {
    const codec = compressionOf(layers === MAX_LAYERS ? name : '', await source.peek(SIGNATURE_BYTES));
    yield* codec && codec !== 'zip' && layers > 0 ? peel(name, decompress(name, codec, source), layers - 1) : source;
  } finally {
    await source.close();
  }
}
