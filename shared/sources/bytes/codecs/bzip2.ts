import unbzip2Stream from 'unbzip2-stream';
import { KB } from '../../../bytes.ts';
import type { Chunks } from '../chunks.ts';
import { ByteReader, Damaged } from './byte-reader.ts';

/** The library decodes all that it is given before it returns. */
const STEP_BYTES = 16 * KB;

export async function* unbzip2(chunks: Chunks): AsyncIterable<Buffer> {
  const input = new ByteReader(chunks);
  const blocks: Buffer[] = [];
  let failed = false;
  const stream = unbzip2Stream();
  stream.on('data', (block) => blocks.push(block));
  stream.on('error', () => {
    failed = true;
  });
  for (let last = false; !last; ) {
    last = await input.atEnd();
    if (last) stream.end();
    else stream.write(await input.some(STEP_BYTES));
    // The library's own messages are jokes.
    if (failed) throw new Damaged('a block is cut short or has the wrong checksum');
    yield* blocks.splice(0);
  }
}
