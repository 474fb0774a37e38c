/**
 * Joins that buckets alone cannot spread. A side's rows are cut into slices, and the task is repeated for each slice,
 * with all of the other side. If both sides are sliced, the tasks make a grid.
 */
import { required } from '../errors.ts';
import { sumOf } from '../numbers.ts';
import { type BucketRange, sizeInMemory } from '../protocol/segment.ts';
import type { Read, StageRead } from '../protocol/stage.ts';
import type { Share } from '../protocol/task.ts';
import { consecutive } from './shares.ts';

/** Cuts the ranges so that each hot bucket is one of its own. */
export function isolateHotBuckets(ranges: readonly BucketRange[], hot: readonly number[]): BucketRange[] {
  const edges = new Set([...ranges.flatMap(({ from, to }) => [from, to]), ...hot.flatMap((one) => [one, one + 1])]);
  const sorted = [...edges].sort((a, b) => a - b);
  return sorted.slice(1).map((to, index) => ({ from: required(sorted[index], 'an edge'), to }));
}

/** One task's shares become those of a task for each combination of slices. */
export function sliceAsPlanned(reads: readonly Read[], shares: readonly Share[]): (readonly Share[])[] {
  let tasks = [shares];
  for (const { read, share, index } of sliceable(reads, shares)) {
    const count = read.slices ?? read.hotBuckets?.[share.buckets?.from ?? -1] ?? 1;
    if (count > 1) tasks = slice(read, share, count).flatMap((part) => tasks.map((task) => task.with(index, part)));
  }
  return tasks;
}

/** For a task that was too large: slices the largest share that can be. Empty if there is none. */
export function sliceFurther(reads: readonly Read[], shares: readonly Share[], count: number): Share[][] {
  const options = sliceable(reads, shares).map(({ read, share, index }) => ({
    size: sumOf(share.pieces, ({ segments }) => sumOf(segments, (one) => sizeInMemory(one, read.columns.length))),
    tasks: slice(read, share, count).map((part) => shares.with(index, part)),
  }));
  return options.filter(({ tasks }) => tasks.length > 1).sort((a, b) => b.size - a.size)[0]?.tasks ?? [];
}

type StoredShare = Extract<Share, { pieces: unknown }>;

function sliceable(
  reads: readonly Read[],
  shares: readonly Share[],
): { read: StageRead; share: StoredShare; index: number }[] {
  return reads.flatMap((read, index) => {
    const share = required(shares[index], 'a share');
    return read.kind === 'stages' && (read.slices || read.hotBuckets) && 'pieces' in share
      ? { read, share, index }
      : [];
  });
}

function slice({ columns }: StageRead, share: StoredShare, count: number): Share[] {
  return consecutive(share.pieces, columns.length, () => count).map((part) => ({ ...share, ...part }));
}
