import { existsSync, statfsSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { dirname } from 'node:path';
import type { Limits } from '../../shared/runtime.ts';

/** The rest is left to the machine's other programs. */
const SHARE_OF_MACHINE = 0.8;

/**
 * A task holds one of libuv's threads for its query, and may need another to feed it. The pool's size is fixed when
 * the process starts (see pintail.cjs), and with more tasks than it has room for they could wait on each other for ever.
 */
export function localConcurrency(wanted: number = availableParallelism()): number {
  const threads = Number(process.env.UV_THREADPOOL_SIZE) || 4;
  return Math.min(wanted, Math.max(2, Math.floor(threads / 2) - 2));
}

export function taskLimits(folder: string, concurrency: number): Limits {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
  const share = (bytes: number): number => Math.floor((bytes * SHARE_OF_MACHINE) / concurrency);
  return { memoryBytes: share(memory), diskBytes: share(freeBytes(folder)) };
}

function freeBytes(folder: string): number {
  if (!existsSync(folder)) return freeBytes(dirname(folder));
  const { bavail, bsize } = statfsSync(folder);
  return bavail * bsize;
}
