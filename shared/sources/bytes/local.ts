import { closeSync, openSync, readSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { KB, MB } from '../../bytes.ts';
import type { ByteRange } from '../../stores/store.ts';
import { lend } from './chunks.ts';

/** Small enough to stay in the processor's cache while it is checked and written. */
const CHUNK_BYTES = 256 * KB;
const BYTES_IN_ONE_TURN = 4 * MB;

// Reads here block, because a trip through the thread pool costs several times as much as a read from the page cache.

/** Fewer bytes than asked for if the file has shrunk. */
export function readLocal(path: string, { start, end }: ByteRange): Buffer {
  const file = openSync(path, 'r');
  try {
    return fill(file, Buffer.allocUnsafe(end - start), start);
  } finally {
    closeSync(file);
  }
}

/** Every chunk is lent from one buffer: touching new memory would cost more than the reading does. */
export async function* streamLocal(path: string, { start, end }: ByteRange): AsyncIterable<Buffer> {
  const buffer = lend(Math.min(CHUNK_BYTES, end - start));
  const file = openSync(path, 'r');
  try {
    for (let at = start; at < end; at += buffer.length) {
      if (at > start && (at - start) % BYTES_IN_ONE_TURN === 0) await nextTurn();
      yield fill(file, buffer.subarray(0, end - at), at);
    }
  } finally {
    closeSync(file);
  }
}

function fill(file: number, buffer: Buffer, position: number): Buffer {
  let filled = 0;
  for (let read = 1; read > 0 && filled < buffer.length; filled += read) {
    read = readSync(file, buffer, filled, buffer.length - filled, position + filled);
  }
  return buffer.subarray(0, filled);
}
