import { PintailError } from '../../errors.ts';
import type { Format, Reader } from '../../protocol/reader.ts';
import type { StoredObject } from '../../stores/store.ts';
import { type Content, openContents } from '../bytes/content.ts';
import { ObjectReader } from '../bytes/objects.ts';
import { COMPRESSED_EXTENSION, isParquet } from '../bytes/signatures.ts';
import { layoutOf } from '../formats/csv/layout.ts';
import type { Sample } from '../formats/format.ts';
import { fileFormat } from '../formats/formats.ts';
import { framingOf, looksLikeJson } from '../formats/json/framing.ts';
import type { SourceContext } from '../source.ts';

const SAMPLED_OBJECTS = 32;

/** The first, the last, and evenly between. */
function spread<T>(all: readonly T[], count: number): T[] {
  if (all.length <= count) return [...all];
  return Array.from({ length: count }, (_, index) => all[Math.round((index * (all.length - 1)) / (count - 1))] as T);
}

/** Guesses the format, layout and types from the start of some of the objects. */
export async function takeSample(
  context: SourceContext,
  blank: Reader,
  objects: readonly StoredObject[],
): Promise<Sample> {
  const reader = await firstLook(context, blank, objects);
  return fileFormat(reader).sample(context, reader, spread(objects, SAMPLED_OBJECTS));
}

/** The first file that has anything in it decides the format, and is the model for the others' layout. */
async function firstLook({ store }: SourceContext, blank: Reader, objects: readonly StoredObject[]): Promise<Reader> {
  const stated = blank.options.format === 'jsonl' ? 'json' : blank.options.format;
  const [first] = objects;
  if (!first) return blank;
  // The same job may be given raw files or their Parquet copy.
  if (stated === 'parquet' || isParquet(await new ObjectReader(store, blank, first).bytes(0, 8)))
    return { ...blank, format: 'parquet' };
  for (const object of objects) {
    for await (const content of openContents(store, { ...blank, format: stated ?? 'csv' }, [object], true)) {
      const format = stated ?? formatOf(content);
      const reader = { ...blank, format };
      if (format === 'parquet') return reader;
      if (format === 'json' && framingOf(reader, content)) return reader;
      const layout = format === 'json' ? undefined : layoutOf(reader, content);
      if (layout) return { ...reader, layout };
    }
  }
  return { ...blank, format: stated ?? 'csv' };
}

function formatOf({ name, head }: Content): Format {
  const bare = name.replace(COMPRESSED_EXTENSION, '');
  if (/\.parquet$/i.test(bare)) throw new PintailError(`${name} is not a Parquet file, despite its name.`);
  return looksLikeJson(head) || /\.(json|jsonl|ndjson|geojson)$/i.test(bare) ? 'json' : 'csv';
}
