import { MB } from '../bytes.ts';
import type { Request } from '../job/request.ts';
import type { Tuning } from './plan.ts';

const SPLIT_SIZE = { least: 8 * MB, most: 128 * MB };
const MIN_PARTITION_SIZE = 1 * MB;
const BUCKETS = { least: 16, most: 4096 };
const MIN_STABLE_SPLITS = 32;
const BROADCAST_LIMIT = 32 * MB;

function clamp(value: number, { least, most }: { least: number; most: number }): number {
  return Math.min(Math.max(value, least), most);
}

/** As large as it may be, while the splits still go round the workers a whole number of times. */
export function chooseSplitSize(request: Request, inputBytes: number, concurrency: number): number {
  const rounds = Math.max(Math.ceil(inputBytes / (concurrency * SPLIT_SIZE.most)), 1);
  // Files are packed whole, so a split falls a little short of its size.
  return request.splitSize ?? clamp(Math.ceil((1.02 * inputBytes) / (rounds * concurrency)), SPLIT_SIZE);
}

/**
 * The limit on one input's splits in an incremental run. They average half of it, so there are about 32 or more, and
 * a new file costs a small part of the whole.
 */
export function chooseStableSplitSize(request: Request, steppedBytes: number, concurrency: number): number {
  return request.splitSize ?? clamp(steppedBytes / Math.max(MIN_STABLE_SPLITS / 2, concurrency / 2), SPLIT_SIZE);
}

export function chooseTuning(request: Request, splitSize: number, scannedBytes: number, concurrency: number): Tuning {
  const partitionSize = Math.max(splitSize, MIN_PARTITION_SIZE);
  // Reducers take runs of buckets once sizes are known, so too many buckets cost little and too few cannot be mended.
  const buckets = clamp(2 ** Math.ceil(Math.log2(Math.max(scannedBytes / partitionSize, 1))), BUCKETS);
  return {
    splitSize,
    partitionSize,
    partitions: request.partitions,
    buckets: request.partitions ?? buckets,
    broadcastLimit: request.broadcastLimit ?? BROADCAST_LIMIT,
    concurrency,
    incremental: request.incremental,
  };
}

/** The user has asked for exchanges, so small inputs are not kept in one task. */
export function forcesShuffles({ partitions, broadcastLimit }: Tuning): boolean {
  return partitions !== undefined || broadcastLimit === 0;
}
