/** Shares a stage's reads out among its tasks, by the real sizes of what earlier stages wrote. */

import { formatBytes } from '../bytes.ts';
import { PintailError, required } from '../errors.ts';
import type { Limits } from '../limits.ts';
import { evenRuns } from '../numbers.ts';
import type { Plan, Tuning } from '../plan/plan.ts';
import { sharesFor } from '../plan/tuning.ts';
import { type BucketRange, ROW_ID, type ShuffleObject } from '../protocol/segment.ts';
import type { Read, Stage, StageRead } from '../protocol/stage.ts';
import type { Share } from '../protocol/task.ts';
import { inputShares, rangeReads, rangeShares } from './input-shares.ts';
import { isMerge, mergeShares } from './merge.ts';
import { bucketSizes, consecutive, dealPieces, numbered, stableConsecutive } from './shares.ts';
import { isolateHotBuckets, sliceAsPlanned } from './slices.ts';

/** The rest of the disk is for spilling and for the task's own output. */
const DISK_SHARE_FOR_READS = 0.5;

type Objects = (read: StageRead) => readonly ShuffleObject[];

/** For each task, its share of each read. */
export function shareOut(plan: Plan, stage: Stage, objectsOf: Objects): (readonly Share[])[] {
  const shuffled = stage.reads.filter((read): read is StageRead => read.mode === 'shuffle');
  if (isMerge(stage)) return mergeShares(plan.tuning, shuffled.flatMap(objectsOf), stage.columns.length);
  const ranges = shuffled.length > 0 ? bucketRanges(plan.tuning, shuffled, objectsOf) : [];
  const ranged = rangeReads(stage);
  const byRange = rangeShares(
    plan,
    ranged,
    estimateTasks(plan, stage, () => 0),
  );
  const sharesOf = (read: Read): Share[] => {
    if (read.kind === 'input') return byRange[ranged.indexOf(read)] ?? inputShares(plan, read);
    const objects = read.columns.some(({ name }) => name === ROW_ID.name) ? numbered(objectsOf(read)) : objectsOf(read);
    const whole = (): Share[] => [{ pieces: objects.map((object) => ({ ...object, whole: true })) }];
    if (read.slices) return whole();
    if (read.mode === 'split' && plan.tuning.incremental)
      return stableConsecutive(objects, read.columns.length, plan.tuning);
    if (read.mode === 'split') return consecutive(objects, read.columns.length, (size) => sharesFor(plan.tuning, size));
    return read.mode === 'shuffle' ? dealPieces(objects, ranges) : whole();
  };

  const byRead = stage.reads.map(sharesOf);
  const count = Math.max(1, ...byRead.map((shares) => shares.length));
  const isDivided = (read: Read | undefined): boolean => read?.mode === 'split' || read?.mode === 'shuffle';
  return Array.from({ length: count }, (_, task) =>
    byRead.map((shares, index) => required(shares[isDivided(stage.reads[index]) ? task : 0], 'a share')),
  ).flatMap((shares) => sliceAsPlanned(stage.reads, shares));
}

/** Refuses a gather whose input could not even be fetched. */
export function checkFits(stage: Stage, objectsOf: Objects, { diskBytes }: Limits): void {
  const gathered = stage.reads.filter((read): read is StageRead => read.mode === 'gather');
  const bytes = gathered
    .flatMap((read) => objectsOf(read).flatMap((object) => object.segments))
    .reduce((sum, segment) => sum + segment.bytes, 0);
  if (bytes <= diskBytes * DISK_SHARE_FOR_READS) return;
  throw new PintailError(
    `Stage "${stage.name}" has to run as one task${stage.fallback ? `, because ${stage.fallback}` : ''}. Its ${formatBytes(bytes)} ` +
      `of input cannot fit a task with ${formatBytes(diskBytes)} of disk. Filter or aggregate before that step, or give tasks more disk.`,
  );
}

/** Before anything is measured. */
export function estimateTasks({ scans, tuning }: Plan, stage: Stage, bytesOf: (stage: string) => number): number {
  const grid = stage.reads.flatMap((read) => (read.kind === 'stages' && read.slices) || []);
  if (grid.length > 0) return grid.reduce((product, slices) => product * slices);
  const counts = stage.reads.map((read) => {
    if (read.kind === 'input') return read.mode === 'split' ? required(scans[read.scan], read.scan).splits.length : 1;
    const wanted = sharesFor(
      tuning,
      read.stages.reduce((sum, id) => sum + bytesOf(id), 0),
    );
    if (read.mode === 'shuffle') return tuning.partitions ?? Math.min(wanted, tuning.buckets);
    return read.mode === 'split' ? wanted : 1;
  });
  return Math.max(1, ...counts);
}

function bucketRanges(tuning: Tuning, reads: readonly StageRead[], objectsOf: Objects): BucketRange[] {
  if (tuning.partitions !== undefined)
    return Array.from({ length: tuning.buckets }, (_, bucket) => ({ from: bucket, to: bucket + 1 }));
  const hot = reads.flatMap(({ hotBuckets = {} }) => Object.keys(hotBuckets).map(Number));
  const sizes = bucketSizes(
    tuning.buckets,
    reads.map((read) => ({ pieces: objectsOf(read), columns: read.columns.length })),
  );
  for (const bucket of hot) sizes[bucket] = 0;
  const total = sizes.reduce((sum, size) => sum + size, 0);
  return isolateHotBuckets(evenRuns(sizes, sharesFor(tuning, total)), hot);
}
