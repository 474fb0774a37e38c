import { KB, MB } from '../../bytes.ts';
import { PintailError } from '../../errors.ts';
import type { Format, Reader } from '../../protocol/reader.ts';
import type { Source } from '../../protocol/source.ts';
import type { StoredObject } from '../../stores/store.ts';
import { type Content, openContents } from '../bytes/content.ts';
import { canBeCut } from '../bytes/decode.ts';
import { gunzip, unzstd } from '../bytes/decompress.ts';
import { ObjectReader } from '../bytes/objects.ts';
import { COMPRESSED_EXTENSION, compressionOf, isParquet } from '../bytes/signatures.ts';
import { endsWithTotals } from '../formats/csv/header.ts';
import { layoutOf } from '../formats/csv/layout.ts';
import { framingOf, looksLikeJson } from '../formats/json/framing.ts';
import { eachFooter, widerFields } from '../formats/parquet/footer.ts';
import { isChecked } from '../formats/rows/bad-values.ts';
import { inspect } from '../formats/rows/inspect.ts';
import { BadRowReport } from '../formats/rows/report.ts';
import type { SourceContext } from '../source.ts';
import { columnsOf } from './columns.ts';
import { inferLocale } from './infer-type.ts';
import { mergeFields } from './shape.ts';

const SAMPLED_OBJECTS = 32;
const SAMPLED_BYTES = 512 * KB;
/** Assumed when nothing better is known. */
const USUAL_EXPANSION = { parquet: 3, compressed: 6 };

export type Sample = Pick<Source, 'reader' | 'whole' | 'encodings' | 'totalsIn' | 'expansion'>;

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
  const sampled = spread(objects, SAMPLED_OBJECTS);
  let reader = await firstLook(context, blank, objects);
  if (reader.format === 'parquet') {
    const columns = [];
    for await (const footer of eachFooter(context, reader, sampled)) columns.push(...footer.columns);
    reader = { ...reader, fields: await widerFields(context.session, [], columns) };
    return { reader, whole: [], encodings: [], expansion: USUAL_EXPANSION.parquet };
  }

  const whole = new Set<string>();
  const encodings = new Set<string>();
  const framings = new Set<string>();
  let totalsIn: string | undefined;
  async function* contents(): AsyncIterable<Content> {
    for await (const content of openContents(context.store, reader, sampled, true)) {
      const { part, encoding, compressed } = content;
      const framing = reader.format === 'json' ? framingOf(reader, content) : undefined;
      if (framing) framings.add(framing);
      encodings.add(encoding.name);
      if (!COMPRESSED_EXTENSION.test(part.uri) && (compressed || !canBeCut(encoding) || framing === 'values'))
        whole.add(part.uri);
      if (reader.format === 'csv' && content.headIsAll && endsWithTotals(content.head)) totalsIn ??= content.name;
      yield content;
    }
  }
  const report = new BadRowReport(context, reader, sampled);
  const look = async (from: Reader): Promise<Reader> => {
    const checked = from.fields.length > 0 ? columnsOf(from).filter((column) => isChecked(from, column)) : [];
    const enough = (bytes: number): boolean => bytes >= SAMPLED_BYTES / sampled.length;
    // Checked columns keep their shapes, which tell their notation.
    const kept = from.fields.filter(({ key }) => checked.some(({ keys }) => keys.includes(key)));
    const inspection = { columns: [], checked, discover: true, enough };
    const fields = await inspect(context.session, { ...from, fields: kept }, contents(), inspection).catch(
      report.rethrow,
    );
    const order = from.fields.map(({ key }) => ({ key, shape: { kind: 'unknown' } as const }));
    const seen = { ...from, fields: mergeFields(order, mergeFields(kept, fields)) };
    return { ...seen, ...inferLocale(seen) };
  };
  reader = await look(reader);
  // Rows that will be set aside must not decide the types of the other columns.
  if (reader.options.badRows === 'skip' && columnsOf(reader).some((column) => isChecked(reader, column)))
    reader = await look(reader);

  const [only] = framings;
  if (reader.format === 'json')
    reader = { ...reader, framing: framings.size === 1 && (only === 'array' || only === 'lines') ? only : 'any' };
  return {
    reader,
    whole: [...whole],
    encodings: [...encodings],
    totalsIn,
    expansion: await measureExpansion(context, reader, sampled),
  };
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

/** Unpacks the start of the largest packed object. */
async function measureExpansion(
  { store }: SourceContext,
  reader: Reader,
  objects: readonly StoredObject[],
): Promise<number> {
  const [object] = objects.filter(({ uri }) => COMPRESSED_EXTENSION.test(uri)).sort((a, b) => b.size - a.size);
  if (!object) return USUAL_EXPANSION.compressed;
  const start = await new ObjectReader(store, reader, object).bytes(0, 128 * KB);
  const compression = compressionOf(start);
  if (compression !== 'gzip' && compression !== 'zstd') return compression ? USUAL_EXPANSION.compressed : 1;
  let bytes = 0;
  try {
    for await (const chunk of (compression === 'gzip' ? gunzip : unzstd)(object.uri, [start])) {
      bytes += chunk.length;
      if (bytes > 32 * MB) break;
    }
  } catch {
    // The start alone is bound to look truncated.
  }
  return bytes > start.length ? bytes / start.length : USUAL_EXPANSION.compressed;
}
