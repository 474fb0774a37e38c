/** Snappy itself is only a block format. Hadoop, snappy-java and Google each put the blocks in a container of their own. */
import { uncompress } from 'snappyjs';
import { MB } from '../../../bytes.ts';
import type { Chunks } from '../chunks.ts';
import { ByteReader, Damaged, decoding } from './byte-reader.ts';

/** A block is held whole, so a damaged length must not be believed. */
const MAX_BLOCK_BYTES = 256 * MB;

function decode(block: Buffer): Buffer {
  const { buffer, byteOffset, length } = decoding(() => uncompress(block as Uint8Array, MAX_BLOCK_BYTES));
  return Buffer.from(buffer, byteOffset, length);
}

async function takeLength(input: ByteReader): Promise<number> {
  const length = (await input.take(4)).readUInt32BE();
  if (length > MAX_BLOCK_BYTES) throw new Damaged(`a block is said to have ${length} bytes`);
  return length;
}

/** Each block is its decompressed length, and then as many length-prefixed pieces as fill that. */
export async function* hadoopSnappy(chunks: Chunks): AsyncIterable<Buffer> {
  const input = new ByteReader(chunks);
  while (!(await input.atEnd())) {
    for (let left = await takeLength(input); left > 0; ) {
      const piece = decode(await input.take(await takeLength(input)));
      left -= piece.length;
      if (left < 0) throw new Damaged('a block is longer than its header says');
      yield piece;
    }
  }
}

/** A header of 16 bytes, which joined files repeat, and length-prefixed blocks. */
export async function* javaSnappy(chunks: Chunks): AsyncIterable<Buffer> {
  const input = new ByteReader(chunks);
  while (!(await input.atEnd())) {
    const start = await input.take(4);
    input.putBack(start);
    if (start.toString('latin1') === '\x82SNA') await input.take(16);
    else yield decode(await input.take(await takeLength(input)));
  }
}

/** Google's framing format: typed chunks, with a masked CRC-32C of the data in each. */
export async function* framedSnappy(chunks: Chunks): AsyncIterable<Buffer> {
  const { createCRC32 } = await import('hash-wasm');
  const hash = await createCRC32(0x82f63b78);
  const input = new ByteReader(chunks);
  while (!(await input.atEnd())) {
    const header = await input.take(4);
    const type = header.readUInt8();
    const content = await input.take(header.readUIntLE(1, 3));
    if (type >= 0x80) continue;
    if (type > 1 || content.length < 4) throw new Damaged(`a chunk has the unknown type ${type}`);
    const data = type === 0 ? decode(content.subarray(4)) : content.subarray(4);
    const crc = Number.parseInt(hash.init().update(data).digest(), 16);
    if ((((crc >>> 15) | (crc << 17)) + 0xa282ead8) >>> 0 !== content.readUInt32LE())
      throw new Damaged('the checksum is wrong');
    yield data;
  }
}

/** One block with no container. */
export async function* rawSnappy(chunks: Chunks): AsyncIterable<Buffer> {
  const input = new ByteReader(chunks);
  const pieces: Buffer[] = [];
  while (!(await input.atEnd())) pieces.push(await input.some(MAX_BLOCK_BYTES));
  const content = decode(Buffer.concat(pieces));
  // The library fills what a truncated block lacks with zeros.
  if (content.at(-1) === 0) throw new Damaged('unexpected end of file');
  yield content;
}
