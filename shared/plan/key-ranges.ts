/**
 * Where files or row groups each hold a narrow range of a key, tasks can read ranges of that key straight from the
 * input. Equal keys then meet in one task with no shuffle, even across inputs.
 */

import { evenRuns, sumOf } from '../numbers.ts';
import type { KeyRange } from '../protocol/source.ts';
import type { Block, Zone } from '../sources/formats/format.ts';

/** The zones of a scan's blocks, in the order of its splits' parts, for the columns by which it is clustered. */
export interface ZoneMap {
  readonly bytes: readonly number[];
  readonly columns: Readonly<Record<string, readonly Zone[]>>;
}

export interface ZonedBlock {
  readonly zone: Zone;
  readonly bytes: number;
}

export type Range = Pick<KeyRange, 'from' | 'to' | 'withNulls'>;

export const ALL_KEYS: Range = { withNulls: true };

/** How much may be read twice, and how far the largest range may be above the mean. */
const MAX_AMPLIFICATION = 1.25;
const MAX_IMBALANCE = 2;

export function zoneMapOf(blocks: readonly Block[], keys: readonly string[], tasks: number): ZoneMap | undefined {
  const bytes = blocks.map((block) => block.bytes);
  const columns = keys.flatMap((key, index) => {
    const zones = blocks.flatMap((block) => (block.zones?.[index] ? [block.zones[index]] : []));
    return zones.length === blocks.length && tasks > 1 && isClustered(zonedBlocks(zones, bytes), tasks)
      ? [[key, zones] as const]
      : [];
  });
  return columns.length > 0 ? { bytes, columns: Object.fromEntries(columns) } : undefined;
}

export function zonedBlocks(zones: readonly Zone[], bytes: readonly number[]): ZonedBlock[] {
  return zones.map((zone, index) => ({ zone, bytes: bytes[index] ?? 0 }));
}

function isClustered(blocks: readonly ZonedBlock[], tasks: number): boolean {
  // Sorted data often has one key at the end of a block and at the start of the next. That is no overlap to speak of.
  const inner = blocks.map(({ zone: [min, max, hasNulls], bytes }) => ({
    zone: [min, Math.max(min, max - 1), hasNulls] as const,
    bytes,
  }));
  const ranges = cutRanges(inner, tasks);
  const loads = blocksOfRanges(inner, ranges).map((own) => sumOf(own, (index) => blocks[index]?.bytes ?? 0));
  const total = sumOf(blocks, ({ bytes }) => bytes);
  const isEven = loads.every((load) => load <= (MAX_IMBALANCE * total) / tasks);
  return ranges.length > 1 && isEven && sumOf(loads, (load) => load) <= MAX_AMPLIFICATION * total;
}

/** Cuts a range into at most `count` of about equal size, each beginning where a block does. NULLs go to the first. */
export function cutRanges(blocks: readonly ZonedBlock[], count: number, within: Range = ALL_KEYS): Range[] {
  const { from = -Infinity, to = Infinity } = within;
  const sorted = blocks.toSorted((a, b) => a.zone[0] - b.zone[0]);
  const starts = evenRuns(
    sorted.map(({ bytes }) => bytes),
    count,
  ).map((run) => sorted[run.from]?.zone[0] ?? from);
  const cuts = [...new Set(starts)].slice(1).filter((cut) => cut > from && cut < to);
  const withNulls = within.withNulls && blocks.some(({ zone }) => zone[2]);
  return [within.from, ...cuts].map((start, index) => ({
    from: start,
    to: cuts[index] ?? within.to,
    withNulls: withNulls && index === 0,
  }));
}

/** For each of the adjacent ranges, the indices of the blocks that may hold keys of it. */
export function blocksOfRanges(blocks: readonly ZonedBlock[], ranges: readonly Range[]): number[][] {
  const found = ranges.map((): number[] => []);
  for (const [
    index,
    {
      zone: [min, max, hasNulls],
    },
  ] of blocks.entries()) {
    let [first, last] = [0, ranges.length];
    while (first < last) {
      const middle = (first + last) >> 1;
      if ((ranges[middle]?.to ?? Infinity) <= min) first = middle + 1;
      else last = middle;
    }
    if (hasNulls && ranges[0]?.withNulls) found[0]?.push(index);
    for (let at = first; at < ranges.length && (ranges[at]?.from ?? -Infinity) <= max; at++) {
      if (found[at]?.at(-1) !== index) found[at]?.push(index);
    }
  }
  return found;
}
