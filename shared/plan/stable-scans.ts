/**
 * Splits and statistics for a scan of an incremental run. A changed estimate can change the plan, and a changed plan
 * reuses nothing. So sizes are rounded to a power of two, and the sample comes from a block that new files seldom displace.
 */
import { sumOf } from '../numbers.ts';
import type { Source, Split } from '../protocol/source.ts';
import type { Memo } from '../runtime.ts';
import type { Block } from '../sources/formats/format.ts';
import { readerSignature } from '../sources/schema/signature.ts';
import type { SourceContext } from '../sources/source.ts';
import { toSplits } from '../sources/split.ts';
import { findStableBlocks, highestRanked, nearestPowerOfTwo, packStably } from '../sources/stable-splits.ts';
import { guessStatistics, type ScanStatistics, sampleStatistics } from './optimizer/statistics.ts';
import type { ScanUse } from './scans.ts';

interface StableScanOptions {
  readonly splitSize: number;
  readonly isSampled: boolean;
  readonly memo: Memo | undefined;
}

export async function planStableScan(
  context: SourceContext,
  source: Source,
  use: ScanUse,
  { splitSize, isSampled, memo = (_, compute) => compute() }: StableScanOptions,
): Promise<{ readonly splits: Split[]; readonly statistics: ScanStatistics }> {
  const blocks = await findStableBlocks(context, source, use.scan, splitSize);
  const splits = toSplits(source, packStably(blocks, splitSize));
  const sampled = highestRanked(blocks);
  if (!sampled) return { splits, statistics: guessStatistics(source, []) };

  const total = [{ part: sampled.part, ...roundedSize(blocks) }];
  if (!isSampled) return { splits, statistics: guessStatistics(source, total) };
  const key = ['statistics', readerSignature(source.reader), use, total, sampled];
  return { splits, statistics: await memo(key, () => sampleStatistics(context, source, use, total, sampled)) };
}

function roundedSize(blocks: readonly Block[]): Pick<Block, 'bytes' | 'rows'> {
  const isCounted = blocks.every(({ rows }) => rows !== undefined);
  return {
    bytes: nearestPowerOfTwo(sumOf(blocks, ({ bytes }) => bytes)),
    rows: isCounted ? nearestPowerOfTwo(sumOf(blocks, ({ rows }) => rows ?? 0)) : undefined,
  };
}
