/** Cuts a task that was too large into smaller ones, which take its place in the stage's order. */

import { KB } from '../bytes.ts';
import { required } from '../errors.ts';
import { evenRuns } from '../numbers.ts';
import type { Plan } from '../plan/plan.ts';
import { forcesShuffles } from '../plan/tuning.ts';
import type { Part, Split } from '../protocol/source.ts';
import type { InputRead, Read } from '../protocol/stage.ts';
import type { Share, Task } from '../protocol/task.ts';
import { fileFormat } from '../sources/formats/formats.ts';
import { rangeReads, rangeShares } from './input-shares.ts';
import { bucketSizes, consecutive, dealPieces } from './shares.ts';
import { sliceFurther } from './slices.ts';

const WAYS = 4;
/** A task that fails at a 64th of its size is not failing because of its size. */
const MAX_DIVISIONS = 3;
const MIN_CUT_BYTES = 4 * KB;

/** Deterministic, so that duplicate turns agree. Empty where it would be unsound, or would leave one part with all the work. */
export function divideTask(plan: Plan, task: Task): Task[] {
  const { reads, exchange } = task.stage;
  const own = reads.filter(({ mode }) => mode === 'split' || mode === 'shuffle');
  if (
    exchange.kind === 'accumulator' ||
    reads.some(({ mode }) => mode === 'gather') ||
    task.id.split('.').length > MAX_DIVISIONS
  )
    return [];
  const shareOf = (read: Read): Share => required(task.shares[reads.indexOf(read)], 'a share');

  const [first] = own;
  let divided: Share[][] = [];
  const share = first && shareOf(first);
  const range = share && 'scan' in share ? share.scan.keyRange : undefined;
  if (range) divided = rangeShares(plan, rangeReads(task.stage), WAYS, range);
  else if (first && own.every(({ mode }) => mode === 'shuffle')) divided = byBuckets(own, shareOf);
  else if (first && own.length === 1) divided = [inOrder(plan, first, shareOf(first))];
  const count = divided[0]?.length ?? 0;
  const parts = Array.from({ length: count }, (_, part) =>
    reads.map((read) => divided[own.indexOf(read)]?.[part] ?? shareOf(read)),
  );
  return (count > 1 ? parts : sliceFurther(reads, task.shares, WAYS)).map((shares, part) => ({
    ...task,
    id: `${task.id}.${part}`,
    shares,
  }));
}

function byBuckets(reads: readonly Read[], shareOf: (read: Read) => Share): Share[][] {
  const held = reads.flatMap((read) => {
    const share = shareOf(read);
    return read.kind === 'stages' && 'pieces' in share ? [{ ...share, columns: read.columns.length }] : [];
  });
  const { from, to } = required(held[0]?.buckets, "a task's buckets");
  const runs = evenRuns(bucketSizes(to, held).slice(from), WAYS);
  const ranges = runs.map((run) => ({ from: from + run.from, to: from + run.to }));
  return held.map(({ pieces }) => dealPieces(pieces, ranges));
}

function inOrder(plan: Plan, read: Read, share: Share): Share[] {
  if (read.kind === 'stages')
    return 'pieces' in share ? consecutive(share.pieces, read.columns.length, () => WAYS) : [];
  // The planner counts on an input of one split staying in one task, and leaves out its exchanges.
  const alone = plan.scans[read.scan]?.splits.length === 1 && !forcesShuffles(plan.tuning);
  if (alone || !('splits' in share)) return [];
  const splits = share.splits.flatMap((split) => divideSplit(plan, read, split));
  return splits.map((split) => ({ scan: share.scan, splits: [split] }));
}

function divideSplit({ sources }: Plan, { source }: InputRead, split: Split): Split[] {
  const { reader } = split;
  const whole = new Set(sources.find(({ name }) => name === source)?.whole);
  const rangeOf = (part: Part): { start: number; end: number } => part.range ?? { start: 0, end: part.size };
  const sizeOf = (part: Part): number => rangeOf(part).end - rangeOf(part).start;
  const total = split.parts.reduce((sum, part) => sum + sizeOf(part), 0);
  const cut = (part: Part): Part[] => {
    // Only the footer tells whether a whole Parquet file's row groups are stored in order.
    const cuttable =
      part.range !== undefined ||
      (fileFormat(reader).splittable(reader, part.uri) === 'anywhere' && !whole.has(part.uri));
    if (!cuttable || sizeOf(part) < Math.max(total / WAYS, MIN_CUT_BYTES)) return [part];
    const edge = (index: number): number => rangeOf(part).start + Math.round((sizeOf(part) * index) / WAYS);
    return Array.from({ length: WAYS }, (_, index) => ({
      ...part,
      range: { start: edge(index), end: edge(index + 1) },
    }));
  };
  const parts = split.parts.flatMap(cut);
  return evenRuns(parts.map(sizeOf), WAYS).map(({ from, to }) => {
    const taken = parts.slice(from, to);
    const size = taken.reduce((sum, part) => sum + sizeOf(part), 0);
    return { ...split, parts: taken, bytes: Math.round((split.bytes * size) / Math.max(total, 1)) };
  });
}
