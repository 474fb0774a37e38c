/**
 * An incremental run keeps each split of the last run whose files are still there, unchanged and next to each other.
 * Only the gaps between those are packed, so an appended file costs its own reading and not that of its neighbours.
 *
 *   last run:  [a b c] [d e f] [g h]
 *   now:       [a b c] [d x e f] [g h] [i]      x came late, and i was appended
 */
import { createHash } from 'node:crypto';
import { sumOf } from '../numbers.ts';
import type { Block } from './formats/format.ts';
import { nameOf, packedSize } from './stable-splits.ts';

/** So many small splits in a row are packed together with what is appended to them. */
const MAX_SMALL_SPLITS = 4;
/** All is packed anew once there are this many times the splits that a first run would make. */
const MAX_FRAGMENTATION = 4;

/** A split, in few enough bytes to be remembered. */
export interface SplitOutline {
  readonly first: string;
  readonly blocks: number;
  readonly digest: string;
}

export function outlineOf(pack: readonly Block[]): SplitOutline {
  const parts = JSON.stringify(pack.map(({ part }) => part));
  return {
    first: pack[0] ? nameOf(pack[0]) : '',
    blocks: pack.length,
    digest: createHash('sha256').update(parts).digest('base64'),
  };
}

export interface Packing {
  readonly limit: number;
  pack(blocks: readonly Block[], limit: number): Block[][];
}

export function packAround(
  blocks: readonly Block[],
  { limit, pack }: Packing,
  last: readonly SplitOutline[],
): Block[][] {
  const byFirst = new Map(last.map((outline) => [outline.first, outline]));
  const packs: Block[][] = [];
  let gap: Block[] = [];
  const packGap = (): void => {
    if (gap.length === 0) return;
    const small = packs.slice(-MAX_SMALL_SPLITS).flat().concat(gap);
    const isMerged = packs.length >= MAX_SMALL_SPLITS && sumOf(small, (block) => packedSize(block, limit)) <= limit / 2;
    if (isMerged) packs.splice(-MAX_SMALL_SPLITS, MAX_SMALL_SPLITS, small);
    else for (const each of pack(gap, limit)) packs.push(each);
    gap = [];
  };
  let next = 0;
  for (const [at, block] of blocks.entries()) {
    if (at < next) continue;
    const outline = byFirst.get(nameOf(block));
    const kept = blocks.slice(at, at + (outline?.blocks ?? 0));
    if (outline && outlineOf(kept).digest === outline.digest) {
      packGap();
      packs.push(kept);
      next = at + kept.length;
    } else gap.push(block);
  }
  packGap();
  const anew = pack(blocks, limit);
  return packs.length > MAX_FRAGMENTATION * anew.length ? anew : packs;
}
