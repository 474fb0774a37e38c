import { Decompress } from 'fzstd';
import { createXXHash64 } from 'hash-wasm';
import type { Chunks } from '../chunks.ts';
import { ByteReader, Damaged, decoding } from './byte-reader.ts';

const FRAME = 0xfd2fb528;
const SKIPPABLE_FRAME = 0x184d2a5;
const REPEATED_BYTE_BLOCK = 1;

/** The library ignores a frame's checksum, so the frames are followed here (RFC 8878) to verify it. */
export async function* unzstd(chunks: Chunks): AsyncIterable<Buffer> {
  const input = new ByteReader(chunks);
  const hash = await createXXHash64();
  while (!(await input.atEnd())) {
    const start = await input.take(5);
    if (start.readUInt32LE() >>> 4 === SKIPPABLE_FRAME) {
      await input.take(Buffer.concat([start, await input.take(3)]).readUInt32LE(4));
      continue;
    }
    if (start.readUInt32LE() !== FRAME) throw new Damaged('something other than a frame follows a frame');
    const flags = start.readUInt8(4);
    const hasChecksum = (flags & 0x04) !== 0;
    const blocks: Buffer[] = [];
    const frame = new Decompress((block) => blocks.push(Buffer.from(block)));
    let pending = [start, await input.take(restOfHeader(flags))];
    hash.init();
    for (let last = false; !last; pending = []) {
      const header = await input.take(3);
      const bits = header.readUIntLE(0, 3);
      last = (bits & 1) === 1;
      const content = await input.take(((bits >> 1) & 3) === REPEATED_BYTE_BLOCK ? 1 : bits >> 3);
      const checksum = await input.take(last && hasChecksum ? 4 : 0);
      decoding(() => frame.push(new Uint8Array(Buffer.concat([...pending, header, content, checksum])), last));
      if (hasChecksum) for (const block of blocks) hash.update(block);
      if (checksum.length > 0 && Buffer.from(hash.digest('binary')).readUInt32BE(4) !== checksum.readUInt32LE())
        throw new Damaged('the checksum is wrong');
      yield* blocks.splice(0);
    }
  }
}

/** The bytes of the window descriptor, the dictionary id and the content size. */
function restOfHeader(flags: number): number {
  const singleSegment = (flags >> 5) & 1;
  return 1 - singleSegment + ([0, 1, 2, 4][flags & 3] ?? 0) + ([singleSegment, 2, 4, 8][flags >> 6] ?? 0);
}
