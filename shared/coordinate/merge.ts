/**
 * A second level for a wide shuffle. Its producers write coarse buckets, each a run of the real ones. A merge task
 * takes some coarse buckets from some adjacent producers, and writes the real ones. So requests and manifests grow
 * with producers × √buckets, and rows of one bucket keep their order.
 */

import { evenRuns } from '../numbers.ts';
import type { Tuning } from '../plan/plan.ts';
import { sharesFor } from '../plan/tuning.ts';
import { FINE_BUCKET, type ShuffleObject, sizeInMemory } from '../protocol/segment.ts';
import type { Stage } from '../protocol/stage.ts';
import type { Share } from '../protocol/task.ts';
import type { Runtime } from '../runtime.ts';
import { quoteName } from '../sql/quote.ts';
import type { Summary } from './progress.ts';
import { bucketSizes, dealPieces } from './shares.ts';

/** Producers × buckets. About here, one more pass over the rows costs less than the requests that it saves. */
const MAX_SHUFFLE_PIECES = 250_000;
const MAX_PRODUCERS_IN_A_MERGE = 500;
/** With fewer rows for each bucket of the whole shuffle, merge tasks put several buckets in a file. */
const DENSE_BUCKET_ROWS = 16_384;
const ENDING = '-merge';

/** How many buckets make a coarse one, if the shuffle needs a merge level. */
export function coarseWidth(
  { maxShufflePieces = MAX_SHUFFLE_PIECES }: Pick<Runtime, 'maxShufflePieces'>,
  producers: number,
  buckets: number,
): number | undefined {
  return buckets >= 4 && producers * buckets > maxShufflePieces ? Math.ceil(Math.sqrt(buckets)) : undefined;
}

export function isMerge({ id }: Stage): boolean {
  return id.endsWith(ENDING);
}

/** The summary that has the stage's real buckets: its own, or its merge stage's once that has finished. */
export function withRealBuckets(id: string, finished: ReadonlyMap<string, Summary>): Summary | undefined {
  return finished.get(finished.get(id)?.manifests[0]?.width ? id + ENDING : id);
}

/** Puts a merge stage between each finished stage that wrote coarse buckets and the stages that shuffle it. */
export function withMerges(stages: readonly Stage[], finished: ReadonlyMap<string, Summary>): Stage[] {
  const shuffled = stages.flatMap(({ reads }) => reads.flatMap((read) => (read.mode === 'shuffle' ? read.stages : [])));
  const coarse = new Set(shuffled.filter((id) => finished.get(id)?.manifests[0]?.width));
  return stages.flatMap((stage) => {
    const reads = stage.reads.map((read) =>
      read.mode === 'shuffle'
        ? { ...read, stages: read.stages.map((id) => (coarse.has(id) ? id + ENDING : id)) }
        : read,
    );
    return [{ ...stage, reads }, ...(coarse.has(stage.id) ? mergeOf(stage, finished.get(stage.id)) : [])];
  });
}

function mergeOf({ id, name, columns, exchange, estimatedBytes }: Stage, summary: Summary | undefined): Stage[] {
  if (!('bucket' in exchange) || !summary) return [];
  const rows = summary.manifests.reduce((sum, { record }) => sum + record.rows, 0);
  const dense = rows / exchange.buckets >= DENSE_BUCKET_ROWS;
  return [
    {
      id: id + ENDING,
      name: `${name.split(':')[0]}: merge`,
      sql: 'FROM coarse',
      reads: [{ kind: 'stages', name: 'coarse', mode: 'shuffle', stages: [id], columns: [...columns, FINE_BUCKET] }],
      columns,
      exchange: {
        ...exchange,
        bucket: quoteName(FINE_BUCKET.name),
        layout: { dense, sharedBytes: 0 },
        measuredKeys: undefined,
      },
      fallback: null,
      after: [],
      estimatedBytes,
    },
  ];
}

/** A grid of tasks, about as many one way as the other: groups of producers by ranges of coarse buckets. */
export function mergeShares(tuning: Tuning, objects: readonly ShuffleObject[], columns: number): Share[][] {
  const sizes = objects.map(({ segments }) => segments.reduce((sum, own) => sum + sizeInMemory(own, columns), 0));
  const wanted = sharesFor(
    tuning,
    sizes.reduce((sum, size) => sum + size, 0),
  );
  const ranges = evenRuns(bucketSizes(tuning.buckets, [{ pieces: objects, columns }]), Math.ceil(Math.sqrt(wanted)));
  const groups = Math.max(Math.ceil(wanted / ranges.length), Math.ceil(objects.length / MAX_PRODUCERS_IN_A_MERGE));
  return evenRuns(sizes, groups).flatMap(({ from, to }) =>
    dealPieces(objects.slice(from, to), ranges).map((share) => [share]),
  );
}
