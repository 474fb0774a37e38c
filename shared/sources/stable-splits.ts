/** Splits for incremental runs: adding, replacing or deleting a file changes only the splits near it. */
import { createHash } from 'node:crypto';
import { KB } from '../bytes.ts';
import { evenRuns, sumOf } from '../numbers.ts';
import type { Scan, Source } from '../protocol/source.ts';
import type { Block } from './formats/format.ts';
import type { SourceContext } from './source.ts';
import { findBlocks, MAX_PARTS, unpackedBytes } from './split.ts';

/** A measured compression ratio moves with the sample, and every split would move with it. */
const ASSUMED_EXPANSION = { parquet: 3, compressed: 5 };
/** Opening a file costs about as much as reading this much of one. */
const OPEN_COST_BYTES = 128 * KB;

/** About the inputs' size once decompressed, with the cost of opening their files. */
export function assumedBytes(sources: readonly Source[]): number {
  return sources
    .map(withAssumedExpansion)
    .flatMap((source) => source.objects.map((object) => unpackedBytes(source, object) + OPEN_COST_BYTES))
    .reduce((sum, bytes) => sum + bytes, 1);
}

/** The same as a power of two: what is tuned by it changes only when the inputs double. */
export function steppedBytes(sources: readonly Source[]): number {
  return nearestPowerOfTwo(assumedBytes(sources));
}

export function nearestPowerOfTwo(value: number): number {
  return 2 ** Math.round(Math.log2(value));
}

export function findStableBlocks(context: SourceContext, source: Source, scan: Scan, limit: number): Promise<Block[]> {
  return findBlocks(context, withAssumedExpansion(source), scan, limit);
}

/** `limit` is the most that a split of several files holds. The average is half of it. */
export function packStably(blocks: readonly Block[], limit: number): Block[][] {
  return contentDefinedRuns(blocks, limit, (block) => ({ name: nameOf(block), size: packedSize(block, limit) }));
}

/** Splits of about half the limit each. Equal tasks keep all workers busy to the end, but a new file moves every cut. */
export function packInHalves(blocks: readonly Block[], limit: number): Block[][] {
  const sizes = blocks.map((block) => packedSize(block, limit));
  const total = sumOf(sizes, (size) => size);
  if (total <= limit) return [[...blocks]];
  return evenRuns(sizes, Math.round((2 * total) / limit)).map(({ from, to }) => blocks.slice(from, to));
}

export function packedSize({ bytes }: Block, limit: number): number {
  return bytes + Math.max(Math.min(OPEN_COST_BYTES, limit / 16), limit / MAX_PARTS);
}

/** An arbitrary block, which one more among n displaces only one time in n. */
export function highestRanked(blocks: readonly Block[]): Block | undefined {
  const ranks = blocks.map((block) => rankOf(nameOf(block)));
  return blocks[indexOfMax(ranks)];
}

/**
 * Content-defined chunking. The hash of each item's name ranks the gap before it, and a run that is over the limit is
 * cut at its highest gap, until all fit. So whether a gap is cut depends only on the items within `limit` of it, and
 * doubling the limit only takes cuts away.
 */
export function contentDefinedRuns<T>(
  items: readonly T[],
  limit: number,
  describe: (item: T) => { readonly name: string; readonly size: number },
): T[][] {
  const ranked = items.map((item) => {
    const { name, size } = describe(item);
    return { item, size, rank: rankOf(name) };
  });
  const cut = (run: typeof ranked): T[][] => {
    if (run.length <= 1 || run.reduce((sum, { size }) => sum + size, 0) <= limit) return [run.map(({ item }) => item)];
    const at = 1 + indexOfMax(run.slice(1).map(({ rank }) => rank));
    return [...cut(run.slice(0, at)), ...cut(run.slice(at))];
  };
  return cut(ranked);
}

/** It leaves out the version, so that replacing a file moves no boundary. */
export function nameOf({ part }: Block): string {
  return JSON.stringify([part.uri, part.member, part.range?.start]);
}

function rankOf(name: string): number {
  return createHash('sha256').update(name).digest().readUIntBE(0, 6);
}

function indexOfMax(values: readonly number[]): number {
  return values.indexOf(values.reduce((max, value) => Math.max(max, value), -Infinity));
}

function withAssumedExpansion(source: Source): Source {
  return { ...source, expansion: ASSUMED_EXPANSION[source.reader.format === 'parquet' ? 'parquet' : 'compressed'] };
}
