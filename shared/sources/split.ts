import type { Part, Scan, Source, Split } from '../protocol/source.ts';
import type { StoredObject } from '../stores/store.ts';
import type { Block } from './formats/format.ts';
import { fileFormat } from './formats/formats.ts';
import { refuseAmbiguous } from './schema/ambiguity.ts';
import { selectionOf } from './selection.ts';
import type { SourceContext } from './source.ts';
import { pruneFiles } from './tables/prune.ts';

/** Each object costs a request, so a split of tiny ones is bounded by their number. */
export const MAX_PARTS = 2000;

/** An estimate, by which splits are sized. */
export function unpackedBytes(source: Source, object: StoredObject): number {
  return Math.ceil(object.size * (fileFormat(source.reader).isCompressed(object.uri) ? source.expansion : 1));
}

/** Cuts large objects and packs small ones, in file order. */
export async function splitSource(
  context: SourceContext,
  source: Source,
  scan: Scan,
  splitSize: number,
  pack: (blocks: readonly Block[], splitSize: number) => Block[][] = packGreedily,
): Promise<Split[]> {
  const { reader } = source;
  refuseAmbiguous(reader, selectionOf(reader, scan));
  const objects = await pruneFiles(context.session, reader, source.objects, scan.filters);
  const whole = new Set(source.whole);
  const bytesOf = (object: StoredObject): number => unpackedBytes(source, object);
  const format = fileFormat(reader);
  const splittable = ({ uri }: Part): boolean => !whole.has(uri) && format.splittable(reader, uri) !== 'never';

  const large = objects.filter((object) => splittable(object) && bytesOf(object) > splitSize);
  const known = await format.blocks?.(context, source, scan, large);
  const blocks = objects.flatMap((object) => {
    const bytes = bytesOf(object);
    return known?.get(object.uri) ?? (splittable(object) ? cut(object, bytes, splitSize) : [{ part: object, bytes }]);
  });

  return pack(blocks, splitSize).map((packed) => ({
    bytes: packed.reduce((sum, { bytes }) => sum + bytes, 0),
    reader,
    parts: packed.map(({ part }) => part),
  }));
}

function packGreedily(blocks: readonly Block[], splitSize: number): Block[][] {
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
function cut(object: StoredObject, bytes: number, splitSize: number): Block[] {
  const count = Math.min(Math.ceil(bytes / splitSize), object.size);
  if (count <= 1) return [{ part: object, bytes }];
  const edge = (index: number): number => Math.round((object.size * index) / count);
  return Array.from({ length: count }, (_, index) => {
    const range = { start: edge(index), end: edge(index + 1) };
    return { part: { ...object, range }, bytes: Math.round((bytes * (range.end - range.start)) / object.size) };
  });
}
