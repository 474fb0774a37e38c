/** Whether to copy a side of a join to every task, and how. */

import { MB } from '../../../bytes.ts';
import { required } from '../../../errors.ts';
import { sumOf } from '../../../numbers.ts';
import { VOLATILE } from '../../../sql/functions.ts';
import type { Fragment } from '../fragment.ts';
import { bytesOf, withInputReads } from '../fragment.ts';
import type { Planner } from '../planner.ts';
import { functionsCalledBy, readsOf, stepsOf } from '../step.ts';

/** A side this small is always worth copying. */
const ALWAYS_BYTES = 8 * MB;
/** Shuffling a byte costs about as much as building hash tables from this many. */
const SHUFFLE_TO_BUILD = 3;
/** Up to here, every task reading the input costs less than a stage that reads it once. */
const DIRECT = { bytes: 4 * MB, files: 4 };

/** `size` is the build side's, in memory. */
export function isWorthBroadcasting(planner: Planner, size: number, probe: Fragment): boolean {
  const { broadcastLimit, broadcastsByCost } = planner.plan.tuning;
  if (broadcastLimit === 0 || size > broadcastLimit) return false;
  return (
    !broadcastsByCost ||
    size <= ALWAYS_BYTES ||
    size * planner.tasksOf(probe) <= SHUFFLE_TO_BUILD * (size + bytesOf(probe))
  );
}

/**
 * The fragment as every task of another stage can compute it for itself. Undefined unless its inputs are tiny, and
 * every task would get the very same rows.
 */
export function computedInEveryTask({ plan }: Planner, fragment: Fragment): Fragment | undefined {
  const [step, ...others] = fragment.branches;
  if (
    !step ||
    others.length > 0 ||
    !stepsOf(step).every(({ kind }) => ['read', 'project', 'filter', 'join'].includes(kind))
  )
    return undefined;
  const isUnstable = (name: string): boolean => VOLATILE.has(name) || Object.hasOwn(plan.functions, name);
  if (functionsCalledBy(step).some(isUnstable) || stepsOf(step).some(({ fallback }) => fallback)) return undefined;

  const reads = readsOf(step);
  const splits = reads.flatMap((read) =>
    read.kind === 'input' ? required(plan.scans[read.scan], read.scan).splits : [],
  );
  const files = new Set(splits.flatMap(({ parts }) => parts.map(({ uri }) => uri)));
  const limit = Math.min(DIRECT.bytes, plan.tuning.broadcastLimit);
  const isTiny =
    Math.max(
      sumOf(splits, ({ bytes }) => bytes),
      bytesOf(fragment),
    ) <= limit && files.size <= DIRECT.files * reads.length;
  // Every task would report the same bad rows.
  const skipsRows = splits.some(({ reader }) => reader.options.badRows === 'skip');
  if (!isTiny || skipsRows || reads.some(({ kind }) => kind !== 'input')) return undefined;
  return withInputReads(fragment, (read) => ({ ...read, mode: 'broadcast', rangeKey: undefined }));
}
