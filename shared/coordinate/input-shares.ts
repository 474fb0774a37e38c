/** Shares the reads of inputs out among a stage's tasks. */

import { required } from '../errors.ts';
import { sumOf } from '../numbers.ts';
import type { Range, ZoneMap } from '../plan/key-ranges.ts';
import { ALL_KEYS, blocksOfRanges, cutRanges, zonedBlocks } from '../plan/key-ranges.ts';
import type { Plan, PlannedScan } from '../plan/plan.ts';
import { keyConditions } from '../protocol/key-statistics.ts';
import type { Scan, Split } from '../protocol/source.ts';
import type { InputRead, Stage } from '../protocol/stage.ts';
import type { Share } from '../protocol/task.ts';
import { packEvenly, toSplits } from '../sources/split.ts';
import { ref } from '../sql/expression.ts';
import { isInteger } from '../sql/types.ts';

type InputShare = Extract<Share, { splits: unknown }>;

/** A share for each task, or the one that all of them get. */
export function inputShares(plan: Plan, read: InputRead): InputShare[] {
  const { splits, zoneMap } = required(plan.scans[read.scan], read.scan);
  const scan = scanOf(plan, read);
  const wanted = wantedBlocks(zoneMap, read);
  const kept = wanted.every(Boolean) ? splits : repack(splits, zoneMap, wanted);
  return read.mode === 'broadcast' ? [{ scan, splits: kept }] : kept.map((split) => ({ scan, splits: [split] }));
}

/** For each read, a share of each of at most `count` ranges of its `rangeKey`. */
export function rangeShares(
  plan: Plan,
  reads: readonly InputRead[],
  count: number,
  within: Range = ALL_KEYS,
): InputShare[][] {
  const all = reads.map((read) => {
    const { splits, zoneMap } = required(plan.scans[read.scan], read.scan);
    const column = required(read.rangeKey, 'a range key');
    const wanted = wantedBlocks(zoneMap, read);
    const parts = splits.flatMap((split) => split.parts);
    const zoned = zonedBlocks(required(zoneMap?.columns[column], column), zoneMap?.bytes ?? []);
    const [own = []] = blocksOfRanges(zoned, [within]);
    const blocks = own
      .filter((index) => wanted[index])
      .map((index) => ({ ...required(zoned[index], 'a zone'), part: required(parts[index], 'a part') }));
    return { read, column, blocks, reader: required(splits[0], 'a split').reader };
  });
  const ranges = cutRanges(
    all.flatMap(({ blocks }) => blocks),
    count,
    within,
  );
  return all.map(({ read, column, blocks, reader }) => {
    const columns = plan.sources.find(({ name }) => name === read.source)?.columns;
    const { type } = required(
      columns?.find(({ name }) => name === column),
      column,
    );
    return blocksOfRanges(blocks, ranges).map((indices, task) => {
      const own = indices.flatMap((index) => blocks[index] ?? []);
      const split = { reader, parts: own.map(({ part }) => part), bytes: sumOf(own, ({ bytes }) => bytes) };
      const keyRange = { column, type, ...required(ranges[task], 'a range') };
      const estimatedRows = estimateRows(required(plan.scans[read.scan], read.scan), split.bytes);
      return { scan: { ...scanOf(plan, read), keyRange, estimatedRows }, splits: [split] };
    });
  });
}

/** DuckDB takes any filter to keep a fifth of the rows. The range is a filter on both sides, and would hide the real ones. */
function estimateRows({ statistics: { rows, selectivity = 1 }, splits }: PlannedScan, bytes: number): number {
  return (
    (rows * selectivity * bytes) /
    Math.max(
      sumOf(splits, (split) => split.bytes),
      1,
    )
  );
}

export function rangeReads({ reads }: Stage): InputRead[] {
  return reads.filter((read): read is InputRead => read.kind === 'input' && read.rangeKey !== undefined);
}

function scanOf({ scans }: Plan, { scan: id, runtimeFilters }: InputRead): Scan {
  const { scan, splits } = required(scans[id], id);
  // Whether a row is set aside must not depend on the query.
  if (!runtimeFilters || splits[0]?.reader.options.badRows === 'skip') return scan;
  return {
    ...scan,
    runtimeFilters: runtimeFilters.flatMap((filter) =>
      keyConditions(ref({ name: filter.column }), filter.type, filter),
    ),
  };
}

/** For each block, whether its zones leave room for the keys of the runtime filters. Tasks prune by all else. */
function wantedBlocks(zoneMap: ZoneMap | undefined, { runtimeFilters = [] }: InputRead): boolean[] {
  const tests = runtimeFilters.flatMap(({ column, type, min, max, values }) => {
    const zones = zoneMap?.columns[column];
    if (!zones || !isInteger(type)) return [];
    const ranges = values?.map((value) => [value, value]) ?? [[min.text, max.text]];
    return [{ zones, ranges: ranges.map((ends) => ends.map(Number)) }];
  });
  return (zoneMap?.bytes ?? []).map((_, index) =>
    tests.every(({ zones, ranges }) => {
      const [min = -Infinity, max = Infinity] = zones[index] ?? [];
      return ranges.some(([from = min, to = max]) => from <= max && to >= min);
    }),
  );
}

/** The wanted blocks, in splits no larger than before. */
function repack(splits: readonly Split[], zoneMap: ZoneMap | undefined, wanted: readonly boolean[]): Split[] {
  const blocks = splits
    .flatMap(({ parts }) => parts)
    .flatMap((part, index) => (wanted[index] ? { part, bytes: zoneMap?.bytes[index] ?? 0 } : []));
  const count = Math.max(Math.ceil((splits.length * blocks.length) / wanted.length), 1);
  return toSplits(required(splits[0], 'a split'), packEvenly(blocks, count));
}
