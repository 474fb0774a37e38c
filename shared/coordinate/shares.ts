/** Ways to cut what stages wrote into shares of about equal size. All keep the order of rows. */

import { MB } from '../bytes.ts';
import { evenRuns } from '../numbers.ts';
import type { Tuning } from '../plan/plan.ts';
import { type BucketRange, type Piece, type Segment, type ShuffleObject, sizeInMemory } from '../protocol/segment.ts';
import type { Manifest, Share } from '../protocol/task.ts';
import { contentDefinedRuns } from '../sources/stable-splits.ts';

const MAX_STABLE_SHARE = 32 * MB;

type Held = ShuffleObject & { readonly whole?: boolean };
type Unit = { readonly object: Held; readonly segment: Segment };

export function bucketSizes(
  buckets: number,
  reads: readonly { readonly pieces: readonly Held[]; readonly columns: number }[],
): number[] {
  const sizes = new Array<number>(buckets).fill(0);
  for (const { pieces, columns } of reads) {
    for (const segment of pieces.flatMap((piece) => piece.segments)) {
      const each = sizeInMemory(segment, columns) / (segment.to - segment.from);
      const end = Math.min(segment.to, buckets);
      for (let bucket = segment.from; bucket < end; bucket++) sizes[bucket] = (sizes[bucket] ?? 0) + each;
    }
  }
  return sizes;
}

/** The buckets of one segment are taken to be equal, but for the task's fullest, whose rows were counted. */
export function writtenBucketSizes(manifests: readonly Manifest[], columns: number): number[] {
  const pieces = manifests.flatMap(({ object, fullestBucket: { bucket, rows } = { bucket: -1, rows: 0 } }) => {
    const apart = (segment: Segment): Segment[] => {
      if (bucket < segment.from || bucket >= segment.to || rows > segment.rows) return [segment];
      const bytes = (segment.bytes * rows) / segment.rows;
      return [
        { ...segment, from: bucket, to: bucket + 1, rows, bytes },
        { ...segment, rows: segment.rows - rows, bytes: segment.bytes - bytes },
      ];
    };
    return object ? { ...object, segments: object.segments.flatMap(apart) } : [];
  });
  const buckets = manifests.reduce((most, { object }) => Math.max(most, object?.segments.at(-1)?.to ?? 0), 0);
  return bucketSizes(buckets, [{ pieces, columns }]);
}

/** For each of the adjacent ranges, the pieces that hold its buckets. It takes one pass, however many there are. */
export function dealPieces(objects: readonly Held[], ranges: readonly BucketRange[]): Share[] {
  const shares = ranges.map((buckets) => ({ buckets, pieces: [] as Piece[] }));
  const owners: (typeof shares)[number][] = [];
  for (const share of shares) {
    for (let bucket = share.buckets.from; bucket < share.buckets.to; bucket++) owners[bucket] = share;
  }
  for (const object of objects) {
    const dealt = new Map<(typeof shares)[number], Segment[]>();
    for (const segment of object.segments) {
      for (let bucket = segment.from; bucket < segment.to; ) {
        const owner = owners[bucket];
        if (owner && !dealt.get(owner)?.push(segment)) dealt.set(owner, [segment]);
        bucket = owner ? owner.buckets.to : bucket + 1;
      }
    }
    for (const [owner, segments] of dealt) owner.pieces.push(pieceOf(object, segments));
  }
  return shares;
}

/** Each share takes the segments that follow the last one's. */
export function consecutive(objects: readonly Held[], columns: number, count: (size: number) => number): Share[] {
  const units = unitsOf(objects);
  const sizes = units.map(({ segment }) => sizeInMemory(segment, columns));
  const runs = evenRuns(sizes, count(sizes.reduce((sum, size) => sum + size, 0)));
  return runs.map(({ from, to }) => shareOf(units.slice(from, to)));
}

/** The same for an incremental run: a new object changes only the shares near it. */
export function stableConsecutive(objects: readonly Held[], columns: number, { partitionSize }: Tuning): Share[] {
  const runs = contentDefinedRuns(
    unitsOf(objects),
    Math.min(partitionSize, MAX_STABLE_SHARE),
    ({ object, segment }) => ({
      name: `${object.uri} ${segment.offset}`,
      size: sizeInMemory(segment, columns),
    }),
  );
  return runs.map(shareOf);
}

/** Tells each segment how many rows come before it. */
export function numbered(objects: readonly ShuffleObject[]): ShuffleObject[] {
  let next = 0;
  const number = (segment: Segment): Segment => {
    next += segment.rows;
    return { ...segment, firstRow: next - segment.rows };
  };
  return objects.map((object) => ({ ...object, segments: object.segments.map(number) }));
}

function unitsOf(objects: readonly Held[]): Unit[] {
  return objects.flatMap((object) => object.segments.map((segment) => ({ object, segment })));
}

/** A read may list one object twice, so only segments that follow one another in it make a piece. */
function shareOf(units: readonly Unit[]): Share {
  const runs: { object: Held; segments: Segment[] }[] = [];
  for (const { object, segment } of units) {
    const run = runs.at(-1);
    const last = run?.segments.at(-1);
    if (run?.object === object && last && last.offset < segment.offset) run.segments.push(segment);
    else runs.push({ object, segments: [segment] });
  }
  return { pieces: runs.map(({ object, segments }) => pieceOf(object, segments)) };
}

function pieceOf({ uri, segments: all, whole = true }: Held, segments: readonly Segment[]): Piece {
  return { uri, segments, whole: whole && segments.length === all.length };
}
