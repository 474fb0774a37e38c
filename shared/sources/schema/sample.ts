import { crc32 } from 'node:zlib';
import { PintailError } from '../../errors.ts';
import type { Format, Reader } from '../../protocol/reader.ts';
import type { StoredObject } from '../../stores/store.ts';
import { type Content, openContents } from '../bytes/content.ts';
import { ObjectReader } from '../bytes/objects.ts';
import { COMPRESSED_EXTENSION, isParquet } from '../bytes/signatures.ts';
import { withModelLayout } from '../formats/csv/model.ts';
import type { Sample } from '../formats/format.ts';
import { fileFormat } from '../formats/formats.ts';
import { framingOf, looksLikeJson } from '../formats/json/framing.ts';
import { prefetchSample } from '../formats/rows/sample.ts';
import type { SourceContext } from '../source.ts';

const SAMPLED_OBJECTS = 32;

/**
 * The first, the last, and others by a hash of their names and sizes. Adding a file then changes the sample by one
 * or two files at most, so the guesses stay the same from one run to the next.
 */
export function pickSample<T extends StoredObject>(objects: readonly T[]): T[] {
  if (objects.length <= SAMPLED_OBJECTS) return [...objects];
  const hashes = objects.map(({ uri, size }) => crc32(`${uri.slice(uri.lastIndexOf('/') + 1)} ${size}`));
  const limit = Uint32Array.from(hashes).sort()[SAMPLED_OBJECTS - 3] ?? 0;
  const between = objects.slice(1, -1).filter((_, index) => (hashes[index + 1] ?? 0) <= limit);
  return [...objects.slice(0, 1), ...between.slice(0, SAMPLED_OBJECTS - 2), ...objects.slice(-1)];
}

/** Guesses the format, layout and types from the start of some of the objects. */
export async function takeSample(
  context: SourceContext,
  blank: Reader,
  objects: readonly StoredObject[],
): Promise<Sample> {
  const sampled = pickSample(objects);
  if (blank.options.format !== 'parquet' && !/\.parq(uet)?$/i.test(objects[0]?.uri ?? ''))
    await prefetchSample(context, blank, sampled);
  const reader = await firstLook(context, blank, objects, sampled);
  return fileFormat(reader).sample(context, reader, sampled);
}

/** The first file that has anything in it decides the format, and is the model for the others' layout. */
async function firstLook(
  { store }: SourceContext,
  blank: Reader,
  objects: readonly StoredObject[],
  sampled: readonly StoredObject[],
): Promise<Reader> {
  const { pattern, format: option = pattern === undefined ? undefined : 'csv' } = blank.options;
  const stated = option === 'jsonl' ? 'json' : option === 'hive' ? 'csv' : option;
  const [first] = objects;
  if (!first) return blank;
  // The same job may be given raw files or their Parquet copy.
  if (stated === 'parquet' || isParquet(await new ObjectReader(store, blank, first).bytes(0, 8)))
    return { ...blank, format: 'parquet' };
  for (const object of objects) {
    for await (const content of openContents(store, { ...blank, format: stated ?? 'csv' }, [object], true)) {
      const reader = { ...blank, format: stated ?? formatOf(content) };
      const found =
        reader.format === 'json'
          ? framingOf(reader, content) && reader
          : await withModelLayout(reader, content, () => openContents(store, reader, sampled, true));
      if (found) return found;
    }
  }
  return { ...blank, format: stated ?? 'csv' };
}

function formatOf({ name, head }: Content): Format {
  const bare = name.replace(COMPRESSED_EXTENSION, '');
  if (/\.parquet$/i.test(bare)) throw new PintailError(`${name} is not a Parquet file, despite its name.`);
  return looksLikeJson(head) || /\.(json|jsonl|ndjson|geojson)$/i.test(bare) ? 'json' : 'csv';
}
