import { pipeline, Readable, type Transform } from 'node:stream';
import { createGunzip, createInflate, createInflateRaw, type Zlib } from 'node:zlib';
import { KB, MB } from '../../../bytes.ts';
import { messageOf } from '../../../errors.ts';
import { type Chunks, EMPTY, keepAll } from '../chunks.ts';
import { ByteReader, Damaged } from './byte-reader.ts';

/** Deflate expands at most about a thousandfold, and a step's output is held whole. */
const INFLATE_STEP_BYTES = 32 * KB;

function blame(error: unknown): unknown {
  return String((error as NodeJS.ErrnoException).code).startsWith('Z_') ? new Damaged(messageOf(error)) : error;
}

/** DuckDB can read gzip too, but takes a truncated file for a shorter one. */
export async function* gunzip(chunks: Chunks): AsyncIterable<Buffer> {
  try {
    const source = Readable.from(keepAll(chunks), { highWaterMark: 1 });
    yield* pipeline(source, createGunzip({ chunkSize: MB }), () => {});
  } catch (error) {
    throw blame(error);
  }
}

/** Hadoop's `.deflate`. Node stops at the end of one stream, and a file may hold several. */
export async function* inflate(chunks: Chunks, { raw }: { readonly raw: boolean }): AsyncIterable<Buffer> {
  const input = new ByteReader(chunks);
  while (!(await input.atEnd())) {
    const stream = (raw ? createInflateRaw : createInflate)({ chunkSize: 256 * KB });
    try {
      yield* inflateOne(input, stream);
    } catch (error) {
      throw blame(error);
    } finally {
      stream.destroy();
    }
  }
}

async function* inflateOne(input: ByteReader, stream: Transform & Zlib): AsyncIterable<Buffer> {
  const output: Buffer[] = [];
  stream.on('data', (chunk) => output.push(chunk));
  const failed = new Promise((_, reject) => stream.on('error', reject));
  for (let given = 0, last = false; !last; ) {
    last = await input.atEnd();
    const piece = last ? EMPTY : await input.some(INFLATE_STEP_BYTES);
    given += piece.length;
    await Promise.race([
      failed,
      new Promise((resolve) => (last ? stream.end().on('end', resolve) : stream.write(piece, resolve))),
    ]);
    const unused = given - stream.bytesWritten;
    if (unused > 0) {
      input.putBack(piece.subarray(-unused));
      if (!stream.readableEnded) await Promise.race([failed, new Promise((resolve) => stream.on('end', resolve))]);
      last = true;
    }
    yield* output.splice(0);
  }
}
