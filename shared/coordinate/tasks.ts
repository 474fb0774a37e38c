/** Shares a stage's reads out among its tasks, by the real sizes of what earlier stages wrote. */
import { formatBytes, MB } from '../bytes.ts';
import { PintailError, required } from '../errors.ts';
import type { Share } from '../execute/task.ts';
import type { Plan, Tuning } from '../plan/plan.ts';
import type { Read, Stage, StageRead } from '../plan/stage.ts';
import type { Limits } from '../runtime.ts';
import { type BucketRange, pieceOf, type ShuffleObject, sizeInMemory } from '../shuffle/segment.ts';

/** Work is not divided below this merely to keep more workers busy. */
const LEAST_SHARE = 8 * MB;
/** The rest of the disk is for spilling and for the task's own output. */
const DISK_SHARE_FOR_READS = 0.5;

type Objects = (read: StageRead) => readonly ShuffleObject[];

/** For each task, its share of each read. */
export function shareOut(plan: Plan, stage: Stage, objectsOf: Objects): Share[][] {
  const shuffled = stage.reads.filter((read): read is StageRead => read.mode === 'shuffle');
  const ranges = shuffled.length > 0 ? bucketRanges(plan.tuning, shuffled, objectsOf) : [];
  const sharesOf = (read: Read): Share[] => {
    if (read.kind === 'input') {
      const { scan, splits } = required(plan.scans[read.scan], read.scan);
      return splits.map((split) => ({ scan, splits: [split] }));
    }
    const objects = objectsOf(read);
    if (read.mode === 'split') return consecutive(plan.tuning, objects, read.columns.length);
    if (read.mode !== 'shuffle') return [{ pieces: objects.map((object) => ({ ...object, whole: true })) }];
    return ranges.map((buckets) => ({
      buckets,
      pieces: objects.flatMap((object) => pieceOf(object, ({ from, to }) => from < buckets.to && to > buckets.from)),
    }));
  };

  const byRead = stage.reads.map(sharesOf);
  const count = Math.max(1, ...byRead.map((shares) => shares.length));
  const isDivided = (read: Read | undefined): boolean => read?.mode === 'split' || read?.mode === 'shuffle';
  return Array.from({ length: count }, (_, task) =>
    byRead.map((shares, index) => required(shares[isDivided(stage.reads[index]) ? task : 0], 'a share')),
  );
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
  const counts = stage.reads.map((read) => {
    if (read.kind === 'input') return required(scans[read.scan], read.scan).splits.length;
    const wanted = sharesFor(
      tuning,
      read.stages.reduce((sum, id) => sum + bytesOf(id), 0),
    );
    if (read.mode === 'shuffle') return tuning.partitions ?? Math.min(wanted, tuning.buckets);
    return read.mode === 'split' ? wanted : 1;
  });
  return Math.max(1, ...counts);
}

function sharesFor({ partitionSize, concurrency }: Tuning, size: number): number {
  return Math.max(Math.ceil(size / partitionSize), Math.min(concurrency, Math.floor(size / LEAST_SHARE)), 1);
}

function bucketRanges(tuning: Tuning, reads: readonly StageRead[], objectsOf: Objects): BucketRange[] {
  const sizes = new Array<number>(tuning.buckets).fill(0);
  if (tuning.partitions !== undefined) return sizes.map((_, bucket) => ({ from: bucket, to: bucket + 1 }));
  for (const read of reads) {
    for (const segment of objectsOf(read).flatMap((object) => object.segments)) {
      const each = sizeInMemory(segment, read.columns.length) / (segment.to - segment.from);
      for (let bucket = segment.from; bucket < segment.to; bucket++) sizes[bucket] = (sizes[bucket] ?? 0) + each;
    }
  }
  return evenRuns(tuning, sizes);
}

/** Keeps the rows in order: each task takes the segments that follow the last one's. */
function consecutive(tuning: Tuning, objects: readonly ShuffleObject[], columns: number): Share[] {
  const units = objects.flatMap((object) => object.segments.map((segment) => ({ object, segment })));
  const sizes = units.map(({ segment }) => sizeInMemory(segment, columns));
  return evenRuns(tuning, sizes).map(({ from, to }) => {
    const taken = units.slice(from, to);
    const segments = new Set(taken.map(({ segment }) => segment));
    return {
      pieces: [...new Set(taken.map(({ object }) => object))].flatMap((object) =>
        pieceOf(object, (segment) => segments.has(segment)),
      ),
    };
  });
}

/** Cuts a sequence into runs of about equal size. An item far above that size ends up nearly alone. */
function evenRuns(tuning: Tuning, sizes: readonly number[]): BucketRange[] {
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const target = total / sharesFor(tuning, total);
  const runs: BucketRange[] = [];
  let from = 0;
  let before = 0;
  let current = 0;
  for (const [index, size] of sizes.entries()) {
    // An item belongs to the run in which its middle falls.
    const run = size > 0 ? Math.floor((before + size / 2) / target) : current;
    if (run > current && before > 0) {
      runs.push({ from, to: index });
      from = index;
    }
    current = run;
    before += size;
  }
  return [...runs, { from, to: sizes.length }];
}
