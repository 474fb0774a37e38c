import { MB } from '../bytes.ts';
import type { Request } from '../job/request.ts';
import type { Limits } from '../limits.ts';
import { clamp } from '../numbers.ts';
import type { Tuning } from './plan.ts';

export const MIN_SPLIT_SIZE = 8 * MB;
const MAX_SPLIT_SIZE = 128 * MB;
/** Of the columns that are read. Row groups stream through a task, and fewer tasks build fewer copies of each broadcast table. */
const MAX_COLUMNAR_SPLIT_SIZE = 512 * MB;
const MIN_PARTITION_SIZE = 1 * MB;
/** A sort or a window holds its rows several times over. */
const PARTITION_SHARE_OF_MEMORY = 1 / 12;
const BUCKETS = { min: 16, max: 4096 };
/** With fewer, three changed files could cost over a quarter of the mappers. Each one more slows the first run. */
const MIN_STABLE_SPLITS = 16;
/** So few reducers spend less on skipping each other's rows than the producers would on partitioning them. */
const MAX_SHARING_REDUCERS = 4;
/** A hash table takes a few times the size of its rows, and a task may hold several. */
const MAX_BROADCAST = { bytes: 256 * MB, shareOfMemory: 1 / 16 };

/** As large as it may be, while the splits still go round the workers a whole number of times. */
export function chooseSplitSize(request: Request, inputBytes: number, concurrency: number): number {
  const rounds = Math.max(Math.ceil(inputBytes / (concurrency * MAX_SPLIT_SIZE)), 1);
  // Files are packed whole, so a split falls a little short of its size.
  return (
    request.splitSize ?? clamp(Math.ceil((1.02 * inputBytes) / (rounds * concurrency)), MIN_SPLIT_SIZE, MAX_SPLIT_SIZE)
  );
}

/** For a scan whose blocks are measured: whole rounds of the workers, unless that would leave tasks next to nothing. */
export function chooseSplitCount(bytes: number, concurrency: number, { memoryBytes }: Limits): number {
  const rounds = Math.ceil(bytes / (concurrency * Math.min(MAX_COLUMNAR_SPLIT_SIZE, memoryBytes / 8)));
  return clamp(Math.floor(bytes / (MIN_SPLIT_SIZE / 2)), 1, rounds * concurrency || 1);
}

/** The limit on one input's splits in an incremental run. They average half of it. */
export function chooseStableSplitSize(request: Request, inputBytes: number, concurrency: number): number {
  const splits = Math.ceil(MIN_STABLE_SPLITS / concurrency) * concurrency;
  return request.splitSize ?? clamp(Math.ceil((2 * inputBytes) / splits), MIN_SPLIT_SIZE, MAX_SPLIT_SIZE);
}

export function chooseTuning(
  request: Request,
  {
    splitSize,
    scannedBytes,
    concurrency,
    limits,
  }: { splitSize: number; scannedBytes: number; concurrency: number; limits: Limits },
): Tuning {
  const partitionSize = Math.max(
    Math.min(splitSize, limits.memoryBytes * PARTITION_SHARE_OF_MEMORY),
    MIN_PARTITION_SIZE,
  );
  // Reducers take runs of buckets once sizes are known, so too many buckets cost little and too few cannot be mended.
  const buckets = clamp(2 ** Math.ceil(Math.log2(Math.max(scannedBytes / partitionSize, 1))), BUCKETS.min, BUCKETS.max);
  const share = concurrency > MAX_SHARING_REDUCERS ? Math.min(MIN_SHARE, partitionSize) : partitionSize;
  return {
    splitSize,
    partitionSize,
    partitions: request.partitions,
    buckets: request.partitions ?? buckets,
    broadcastLimit:
      request.broadcastLimit ?? Math.min(MAX_BROADCAST.bytes, limits.memoryBytes * MAX_BROADCAST.shareOfMemory),
    broadcastsByCost: request.broadcastLimit === undefined,
    concurrency,
    maxSharedBytes: request.partitions ? 0 : Math.min(MAX_SHARING_REDUCERS * share, limits.diskBytes / 4),
    incremental: request.incremental,
  };
}

/** The user has asked for exchanges, so small inputs are not kept in one task. */
export function forcesShuffles({ partitions, broadcastLimit }: Tuning): boolean {
  return partitions !== undefined || broadcastLimit === 0;
}

/** Work is not divided below this merely to keep more workers busy. */
const MIN_SHARE = 8 * MB;

/** How many tasks should share stored rows of this size. */
export function sharesFor({ partitionSize, concurrency }: Tuning, size: number): number {
  // Whole rounds of the workers leave none idle at the end.
  const rounds = Math.ceil(size / partitionSize / concurrency);
  return Math.max(Math.ceil(size / partitionSize), Math.min(rounds * concurrency, Math.floor(size / MIN_SHARE)), 1);
}
