import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { KB, MB } from '../../bytes.ts';
import { messageOf, PintailError } from '../../errors.ts';
import { type Chunks, keepAll } from './chunks.ts';

/** Fed in small steps, since each may unpack to thousands of times its size. */
const ZSTD_STEP_BYTES = 8 * KB;

export function damaged(name: string, compression: string, error: unknown): PintailError {
  return new PintailError(
    `${name} is truncated or damaged (${compression}: ${messageOf(error)}). Fetch or pack it again.`,
  );
}

/** Only zlib's own complaints mean a damaged file. Any other error is the store's, and may pass. */
function isZlibError(error: unknown): boolean {
  return String((error as NodeJS.ErrnoException).code).startsWith('Z_');
}

/** DuckDB can read gzip too, but takes a truncated file for a shorter one. */
export async function* gunzip(name: string, chunks: Chunks): AsyncIterable<Buffer> {
  try {
    const source = Readable.from(keepAll(chunks), { highWaterMark: 1 });
    yield* pipeline(source, createGunzip({ chunkSize: MB }), () => {});
  } catch (error) {
    throw isZlibError(error) ? damaged(name, 'gzip', error) : error;
  }
}

export async function* unzstd(name: string, chunks: Chunks): AsyncIterable<Buffer> {
  const { Decompress } = await import('fzstd');
  const blocks: Buffer[] = [];
  const stream = new Decompress((block) => blocks.push(Buffer.from(block)));
  const push = (bytes: Uint8Array, last: boolean): Buffer[] => {
    try {
      stream.push(bytes, last);
    } catch (error) {
      throw damaged(name, 'zstd', error);
    }
    return blocks.splice(0);
  };
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += ZSTD_STEP_BYTES) {
      yield* push(new Uint8Array(chunk.subarray(at, at + ZSTD_STEP_BYTES)), false);
    }
  }
  yield* push(new Uint8Array(), true);
}
