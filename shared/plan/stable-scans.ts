/**
 * Splits and statistics for a scan of an incremental run. A changed estimate can change the plan, and a changed plan
 * reuses nothing. So sizes are rounded to a power of two, and the sample comes from a block that new files seldom displace.
 */
import type { Request } from '../job/request.ts';
import { sumOf } from '../numbers.ts';
import type { Source, Split } from '../protocol/source.ts';
import type { Memo } from '../runtime.ts';
import type { Block } from '../sources/formats/format.ts';
import { outlineOf, packAround, type SplitOutline } from '../sources/kept-splits.ts';
import { splitPath } from '../sources/listing/names.ts';
import { readerSignature } from '../sources/schema/signature.ts';
import type { SourceContext } from '../sources/source.ts';
import { toSplits } from '../sources/split.ts';
import {
  assumedBytes,
  findStableBlocks,
  highestRanked,
  nearestPowerOfTwo,
  packInHalves,
  packStably,
  steppedBytes,
} from '../sources/stable-splits.ts';
import { guessStatistics, type ScanStatistics, sampleStatistics } from './optimizer/statistics.ts';
import type { ScanUse } from './scans.ts';
import { chooseStableSplitSize } from './tuning.ts';

interface StableScanOptions {
  readonly request: Request;
  readonly concurrency: number;
  readonly isSampled: boolean;
  readonly memo: Memo | undefined;
}

export async function planStableScan(
  context: SourceContext,
  source: Source,
  use: ScanUse,
  options: StableScanOptions,
): Promise<{ readonly splits: Split[]; readonly statistics: ScanStatistics }> {
  const { request, concurrency, isSampled, memo } = options;
  const pieceSize = chooseStableSplitSize(request, steppedBytes([source]), concurrency);
  const blocks = await findStableBlocks(context, source, use.scan, pieceSize);
  const splits = toSplits(source, await pack(source, use, blocks, options));
  const sampled = highestRanked(blocks);
  if (!sampled) return { splits, statistics: guessStatistics(source, []) };

  const total = [{ part: sampled.part, ...roundedSize(blocks) }];
  if (!isSampled) return { splits, statistics: guessStatistics(source, total) };
  const key = ['statistics', readerSignature(source.reader), use, total, sampled];
  const sample = (): Promise<ScanStatistics> => sampleStatistics(context, source, use, total, sampled);
  return { splits, statistics: await (memo?.once(key, sample) ?? sample()) };
}

async function pack(
  source: Source,
  { scan }: ScanUse,
  blocks: readonly Block[],
  { request, concurrency, memo }: StableScanOptions,
): Promise<Block[][]> {
  const limit = chooseStableSplitSize(request, assumedBytes([source]), concurrency);
  const packing = { limit, pack: request.splitSize === undefined ? packInHalves : packStably };
  let packs = packing.pack(blocks, limit);
  if (!memo || packs.length === 1) return packs;
  // A list of files grows as a folder does, so it is known by the folder of its first.
  const [first = source.name, second] = request.inputs[source.name] ?? [];
  const key = ['splits', second === undefined ? first : splitPath(first)[0], scan, request.splitSize];
  await memo.revise<SplitOutline[]>(key, (last) => {
    if (last) packs = packAround(blocks, packing, last);
    return packs.map(outlineOf);
  });
  return packs;
}

function roundedSize(blocks: readonly Block[]): Pick<Block, 'bytes' | 'rows'> {
  const isCounted = blocks.every(({ rows }) => rows !== undefined);
  return {
    bytes: nearestPowerOfTwo(sumOf(blocks, ({ bytes }) => bytes)),
    rows: isCounted ? nearestPowerOfTwo(sumOf(blocks, ({ rows }) => rows ?? 0)) : undefined,
  };
}
