import { MAX_ROW_BYTES } from '../limits.ts';
import { type Chunks, CR, keep, LF, nextLine } from './chunks.ts';

const END_OF_FILE_MARK = 0x1a;

/** The same bytes in chunks that each end with a line break. Only the line that spans two chunks is copied. */
export async function* wholeLines(chunks: Chunks, tooLong: () => Error): AsyncIterable<Buffer> {
  let rest: Buffer[] = [];
  let restBytes = 0;
  for await (const chunk of chunks) {
    const lastFeed = chunk.lastIndexOf(LF);
    const end = 1 + (lastFeed >= 0 ? lastFeed : chunk.subarray(0, -1).lastIndexOf(CR));
    const start = end > 0 && restBytes > 0 ? nextLine(chunk, 0) : 0;
    if (restBytes + (end > 0 ? start : chunk.length) > MAX_ROW_BYTES) throw tooLong();
    if (start > 0) yield Buffer.concat([...rest, chunk.subarray(0, start)]);
    if (end > start) yield chunk.subarray(start, end);
    if (end > 0) [rest, restBytes] = [[], 0];
    rest.push(keep(chunk.subarray(end)));
    restBytes += chunk.length - end;
  }
  const last = Buffer.concat([...rest, Buffer.of(LF)]);
  if (restBytes > 1 || (restBytes === 1 && last[0] !== END_OF_FILE_MARK)) yield last;
}
