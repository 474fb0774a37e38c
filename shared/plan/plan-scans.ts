/** From a rewritten plan to an optimized one, with the splits and statistics of its scans. */

import pMap from 'p-map';
import { MB } from '../bytes.ts';
import { required } from '../errors.ts';
import type { Request } from '../job/request.ts';
import type { Limits } from '../limits.ts';
import { sumOf } from '../numbers.ts';
import type { Source } from '../protocol/source.ts';
import { digestOf } from '../protocol/stage.ts';
import type { Memo } from '../runtime.ts';
import { fileFormat } from '../sources/formats/formats.ts';
import type { SourceContext } from '../sources/source.ts';
import { findBlocks, packEvenly, packGreedily, toSplits, unpackedBytes } from '../sources/split.ts';
import { steppedBytes } from '../sources/stable-splits.ts';
import { zoneMapOf } from './key-ranges.ts';
import type { LogicalPlan } from './logical/relation.ts';
import { flatten } from './logical/relation.ts';
import { optimizeByCost } from './optimizer/optimize.ts';
import { shareScans } from './optimizer/rules/shared-scans.ts';
import { guessStatistics, sampleStatistics } from './optimizer/statistics.ts';
import type { Plan, PlannedScan } from './plan.ts';
import type { ScanUse } from './scans.ts';
import { findScans } from './scans.ts';
import { planStableScan } from './stable-scans.ts';
import { chooseSplitCount, chooseSplitSize, chooseTuning, MIN_SPLIT_SIZE } from './tuning.ts';

/** Below this, a plan with one join or none gains less from a sample than the sample costs. */
const MIN_SAMPLED = { bytes: 64 * MB, splits: 8 };

const SCANS_AT_ONCE = { concurrency: 8 };

export interface ScanPlanning {
  readonly sources: readonly Source[];
  readonly request: Request;
  readonly concurrency: number;
  readonly limits: Limits;
  readonly memo?: Memo;
  /** Some star leaves columns out. */
  readonly star: boolean;
}

export async function optimizeAndSplit(
  context: SourceContext,
  rewritten: LogicalPlan,
  { sources, request, concurrency, limits, memo, star }: ScanPlanning,
): Promise<LogicalPlan & Pick<Plan, 'scans' | 'tuning'>> {
  const sourceOf = (name: string): Source =>
    required(
      sources.find((source) => source.name === name),
      name,
    );
  const bytesOf = (source: Source): number => sumOf(source.objects, (object) => unpackedBytes(source, object));

  const used = [...new Set(findScans(rewritten, star).map(({ relation }) => sourceOf(relation.source)))];
  const stepped = request.incremental ? steppedBytes(used) : undefined;
  const splitSize = chooseSplitSize(request, stepped ?? sumOf(used, bytesOf), concurrency);

  // A format with blocks reads just the columns and row groups that are needed, which costs less than storing them.
  const plan = shareScans(
    rewritten,
    (name) => !fileFormat(sourceOf(name).reader).blocks && bytesOf(sourceOf(name)) > splitSize,
  );
  const uses = findScans(plan, star);
  const joins = [...plan.tables, ...plan.shared]
    .flatMap(({ relation }) => flatten(relation))
    .filter(({ kind }) => kind === 'join').length;
  const isSpread = used.some((source) => bytesOf(source) > splitSize);
  const isLarge = sumOf(used, bytesOf) >= Math.min(MIN_SAMPLED.bytes, MIN_SAMPLED.splits * splitSize);
  const samples = isSpread && (joins > 1 || (!request.incremental && isLarge));

  const planScan = async (use: ScanUse): Promise<[string, PlannedScan]> => {
    const { relation, scan } = use;
    const source = sourceOf(relation.source);
    const keys = use.keys.map((key) => required(relation.names[key], key));
    const isWanted = samples && (joins > 0 || keys.length > 0);
    if (request.incremental) {
      const stable = await planStableScan(context, source, use, { request, concurrency, isSampled: isWanted, memo });
      return [relation.id, { scan, ...stable, digest: digestOf([scan, stable.splits]) }];
    }
    const isMeasured = bytesOf(source) > Math.min(splitSize, MIN_SPLIT_SIZE) || samples;
    const blocks = await findBlocks(context, source, scan, splitSize, isMeasured ? { keys } : undefined);
    const isEven = request.splitSize === undefined && blocks.every(({ rows }) => rows !== undefined);
    const count = chooseSplitCount(
      sumOf(blocks, ({ bytes }) => bytes),
      concurrency,
      limits,
    );
    const splits = toSplits(source, isEven ? packEvenly(blocks, count) : packGreedily(blocks, splitSize));
    const statistics = isWanted
      ? await sampleStatistics(context, source, use, blocks)
      : guessStatistics(source, blocks);
    const zoneMap = source.reader.options.badRows === 'skip' ? undefined : zoneMapOf(blocks, keys, splits.length);
    return [relation.id, { scan, splits, digest: digestOf([scan, splits]), statistics, zoneMap }];
  };
  const scans = Object.fromEntries(await pMap(uses, planScan, SCANS_AT_ONCE));

  const scanned = sumOf(
    Object.values(scans).flatMap(({ splits }) => splits),
    ({ bytes }) => bytes,
  );
  const tuning = chooseTuning(request, { splitSize, scannedBytes: stepped ?? scanned, concurrency, limits });
  return { ...optimizeByCost(plan, scans), scans, tuning };
}
