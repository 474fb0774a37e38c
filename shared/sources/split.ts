import { evenRuns, sumOf } from '../numbers.ts';
import type { Part, Scan, Source, Split } from '../protocol/source.ts';
import type { StoredObject } from '../stores/store.ts';
import type { Block } from './formats/format.ts';
import { fileFormat } from './formats/formats.ts';
import { refuseAmbiguous } from './schema/ambiguity.ts';
import { pickSample } from './schema/sample.ts';
import { selectionOf } from './selection.ts';
import type { SourceContext } from './source.ts';
import { pruneFiles } from './tables/prune.ts';

/** Each object costs a request, so a split of tiny ones is bounded by their number. */
export const MAX_PARTS = 2000;

/** With more large files than this, each task finds the row groups that start in its range. */
const MAX_FOOTERS = 256;
/** A small file's footer is read only for its statistics, which a sample gives nearly as well. */
const MAX_SMALL_FOOTERS = 64;

/** An estimate, by which splits are sized. */
export function unpackedBytes(source: Source, object: StoredObject): number {
  return Math.ceil(object.size * (fileFormat(source.reader).isCompressed(object.uri) ? source.expansion : 1));
}

export function toSplits({ reader }: Pick<Source, 'reader'>, packs: readonly (readonly Block[])[]): Split[] {
  return packs.map((blocks) => ({
    bytes: sumOf(blocks, ({ bytes }) => bytes),
    reader,
    parts: blocks.map(({ part }) => part),
  }));
}

/**
 * The parts that may hold rows of the scan, with objects above `splitSize` cut where they can be. With `measure`, a
 * format that has footers is asked about the small objects too, or about a sample from which the rest are estimated.
 */
export async function findBlocks(
  context: SourceContext,
  source: Source,
  scan: Scan,
  splitSize: number,
  measure?: { readonly keys: readonly string[] },
): Promise<Block[]> {
  const { reader } = source;
  refuseAmbiguous(reader, selectionOf(reader, scan));
  const objects = await pruneFiles(context.session, reader, source.objects, scan.filters);
  const whole = new Set(source.whole);
  const format = fileFormat(reader);
  const splittable = ({ uri }: Part): boolean => !whole.has(uri) && format.splittable(reader, uri) !== 'never';

  const large = objects.filter((object) => splittable(object) && unpackedBytes(source, object) > splitSize);
  let asked = large.length <= MAX_FOOTERS ? large : [];
  if (measure)
    asked = objects.length <= MAX_SMALL_FOOTERS ? [...objects] : [...new Set([...asked, ...pickSample(objects)])];
  const known =
    (asked.length > 0 && (await format.blocks?.(context, source, scan, asked, measure?.keys ?? []))) ||
    new Map<string, Block[]>();

  const found = [...known.values()].flat();
  const perByte = (figure: 'bytes' | 'rows'): number =>
    sumOf(found, (block) => block[figure] ?? 0) / sumOf(asked, ({ size }) => size);
  const rates = measure && found.length > 0 ? { bytes: perByte('bytes'), rows: perByte('rows') } : undefined;
  return objects.flatMap((object) => {
    const own = known.get(object.uri);
    if (own)
      return splittable(object) || own.length === 0 ? own : [{ part: object, bytes: sumOf(own, ({ bytes }) => bytes) }];
    const block = rates
      ? { part: object, bytes: Math.ceil(object.size * rates.bytes), rows: object.size * rates.rows }
      : { part: object, bytes: unpackedBytes(source, object) };
    return splittable(object) ? cut(block, splitSize) : [block];
  });
}

/** About `count` packs of equal size. */
export function packEvenly(blocks: readonly Block[], count: number): Block[][] {
  const runs = evenRuns(
    blocks.map(({ bytes }) => bytes),
    count,
  );
  return runs.flatMap(({ from, to }) => packGreedily(blocks.slice(from, to), Infinity));
}

export function packGreedily(blocks: readonly Block[], splitSize: number): Block[][] {
  const packs: Block[][] = [[]];
  let bytes = 0;
  for (const block of blocks) {
    const count = packs.at(-1)?.length ?? 0;
    if (count >= MAX_PARTS || (count > 0 && bytes + block.bytes > splitSize)) {
      packs.push([]);
      bytes = 0;
    }
    packs.at(-1)?.push(block);
    bytes += block.bytes;
  }
  return packs;
}

/** Equal pieces, so that no task is left with a sliver. */
function cut(block: Block, splitSize: number): Block[] {
  const { part: object, bytes, rows } = block;
  const count = Math.min(Math.ceil(bytes / splitSize), object.size);
  if (count <= 1) return [block];
  const edge = (index: number): number => Math.round((object.size * index) / count);
  return Array.from({ length: count }, (_, index) => {
    const range = { start: edge(index), end: edge(index + 1) };
    return {
      part: { ...object, range },
      bytes: Math.round((bytes * (range.end - range.start)) / object.size),
      rows: rows && rows / count,
    };
  });
}
