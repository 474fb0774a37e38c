import type { Reader } from '../protocol/reader.ts';
import type { Part, Scan, Source, Split } from '../protocol/source.ts';
import type { StoredObject } from '../stores/store.ts';
import { COMPRESSED_EXTENSION } from './bytes/signatures.ts';
import { eachFooter } from './formats/parquet/footer.ts';
import { readRowGroups } from './formats/parquet/row-groups.ts';
import { refuseAmbiguous } from './schema/ambiguity.ts';
import { selectionOf } from './selection.ts';
import type { SourceContext } from './source.ts';
import { pruneByPath } from './tables/hive.ts';

/** Each object costs a request, so a split of tiny ones is bounded by their number. */
export const MAX_PARTS = 2000;
/** With more large files than this, each task finds the row groups that start in its range. */
const MAX_FOOTERS = 256;

interface Share {
  readonly part: Part;
  readonly bytes: number;
}

function isPacked({ reader }: Source, { uri }: StoredObject): boolean {
  return reader.format === 'parquet' || COMPRESSED_EXTENSION.test(uri);
}

/** Whether rows can be found from any byte of the file on, going by its name and its input's format. */
export function isPlainText({ format, framing }: Reader, uri: string): boolean {
  return format !== 'parquet' && framing !== 'array' && !COMPRESSED_EXTENSION.test(uri);
}

/** An estimate, by which splits are sized. */
export function unpackedBytes(source: Source, object: StoredObject): number {
  return Math.ceil(object.size * (isPacked(source, object) ? source.expansion : 1));
}

/** Cuts large objects and packs small ones, in file order. */
export async function splitSource(
  context: SourceContext,
  source: Source,
  scan: Scan,
  splitSize: number,
  pack: (shares: readonly Share[], splitSize: number) => Share[][] = packGreedily,
): Promise<Split[]> {
  const { reader } = source;
  refuseAmbiguous(reader, selectionOf(reader, scan));
  const objects = await pruneByPath(context.session, reader, source.objects, scan.filters);
  const whole = new Set(source.whole);
  const bytesOf = (object: StoredObject): number => unpackedBytes(source, object);
  const cuttable = (object: StoredObject): boolean =>
    !whole.has(object.uri) && (reader.format === 'parquet' || isPlainText(reader, object.uri));

  const large = objects.filter((object) => cuttable(object) && bytesOf(object) > splitSize);
  const groups =
    reader.format === 'parquet' && large.length <= MAX_FOOTERS
      ? await rowGroupShares(context, source, scan, large)
      : undefined;
  const shares = objects.flatMap((object) => {
    const bytes = bytesOf(object);
    return groups?.get(object.uri) ?? (cuttable(object) ? cut(object, bytes, splitSize) : [{ part: object, bytes }]);
  });

  return pack(shares, splitSize).map((packed) => ({
    bytes: packed.reduce((sum, { bytes }) => sum + bytes, 0),
    reader,
    parts: packed.map(({ part }) => part),
  }));
}

function packGreedily(shares: readonly Share[], splitSize: number): Share[][] {
  const packs: Share[][] = [[]];
  let bytes = 0;
  for (const share of shares) {
    const count = packs.at(-1)?.length ?? 0;
    if (count >= MAX_PARTS || (count > 0 && bytes + share.bytes > splitSize)) {
      packs.push([]);
      bytes = 0;
    }
    packs.at(-1)?.push(share);
    bytes += share.bytes;
  }
  return packs;
}

/** Equal pieces, so that no task is left with a sliver. */
function cut(object: StoredObject, bytes: number, splitSize: number): Share[] {
  const count = Math.min(Math.ceil(bytes / splitSize), object.size);
  if (count <= 1) return [{ part: object, bytes }];
  const edge = (index: number): number => Math.round((object.size * index) / count);
  return Array.from({ length: count }, (_, index) => {
    const range = { start: edge(index), end: edge(index + 1) };
    return { part: { ...object, range }, bytes: Math.round((bytes * (range.end - range.start)) / object.size) };
  });
}

async function rowGroupShares(
  context: SourceContext,
  { reader }: Source,
  scan: Scan,
  objects: readonly StoredObject[],
): Promise<Map<string, Share[]>> {
  const shares = new Map<string, Share[]>();
  const { inFiles } = selectionOf(reader, scan);
  for await (const footer of eachFooter(context, reader, objects)) {
    const { part } = footer.file;
    const groups = await readRowGroups(
      context.session,
      footer,
      [],
      inFiles,
      reader.options.badRows === 'skip' ? [] : scan.filters,
    );
    const filled = groups.filter(({ rows }) => rows > 0);
    // A range stands for the groups that start in it, which keeps their order only if they are stored in order.
    const ordered = filled.every(({ start }, index) => start > (filled[index - 1]?.start ?? 0));
    const each = filled.flatMap(({ start, bytes, pruned }, index) => {
      const range = { start: index === 0 ? 0 : start, end: filled[index + 1]?.start ?? part.size };
      return pruned ? [] : [{ part: { ...part, range }, bytes }];
    });
    shares.set(part.uri, ordered ? each : [{ part, bytes: filled.reduce((sum, { bytes }) => sum + bytes, 0) }]);
  }
  return shares;
}
