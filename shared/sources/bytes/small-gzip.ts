import { gunzipSync } from 'node:zlib';
import { MB } from '../../bytes.ts';
import { compressionOf } from './compression.ts';

const LARGEST_CONTENT_BYTES = 2 * MB;
const SMALLEST_GZIP_BYTES = 18;
/** The least that zlib takes as a chunk size. */
const SPARE_BYTES = 64;

/**
 * Decompresses a small gzip file in one call, since a stream costs several trips through the thread pool.
 * Undefined for what is not gzip, is large, is compressed twice or is damaged: those are streamed.
 */
export function gunzipSmall(bytes: Buffer): Buffer | undefined {
  if (bytes.length < SMALLEST_GZIP_BYTES || compressionOf('', bytes) !== 'gzip') return undefined;
  // The last four bytes give the size, so the output needs one buffer and no copy.
  const size = bytes.readUInt32LE(bytes.length - 4);
  if (size >= LARGEST_CONTENT_BYTES) return undefined;
  try {
    const content = gunzipSync(bytes, { chunkSize: size + SPARE_BYTES, maxOutputLength: size + SPARE_BYTES });
    return compressionOf('', content) ? undefined : content;
  } catch {
    // The stream will tell what is wrong, if anything is.
    return undefined;
  }
}
