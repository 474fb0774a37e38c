import { existsSync, statfsSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { dirname } from 'node:path';
import type { Limits } from '../../shared/limits.ts';

/** The share of the machine that tasks may use. */
const SHARE_OF_MACHINE = 0.8;

/**
 * A task's query holds one thread of libuv's pool, whose size is fixed when the process starts (see cli/pintail.cjs).
 * A query that reads a pipe needs a second thread to fill it, and tasks could deadlock if there were none.
 * An embedded runner uses no pipes, and leaves one thread to the program around it.
 */
export function localConcurrency(embedded: boolean, wanted: number = availableParallelism()): number {
  const threads = Number(process.env.UV_THREADPOOL_SIZE) || 4;
  return Math.min(wanted, Math.max(2, embedded ? threads - 1 : Math.floor(threads / 2) - 2));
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
