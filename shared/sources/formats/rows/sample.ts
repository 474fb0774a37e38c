import { KB, MB } from '../../../bytes.ts';
import type { Reader } from '../../../protocol/reader.ts';
import type { StoredObject } from '../../../stores/store.ts';
import { compressionOf } from '../../bytes/compression.ts';
import { type Content, openContents } from '../../bytes/content.ts';
import { canBeCut } from '../../bytes/decode.ts';
import { decompress } from '../../bytes/decompress.ts';
import { ObjectReader } from '../../bytes/objects.ts';
import { COMPRESSED_EXTENSION } from '../../bytes/signatures.ts';
import { columnsOf } from '../../schema/columns.ts';
import { inferLocale } from '../../schema/infer-type.ts';
import { mergeFields } from '../../schema/shape.ts';
import type { SourceContext } from '../../source.ts';
import { endsWithTotals } from '../csv/header.ts';
import type { Sample } from '../format.ts';
import { framingOf } from '../json/framing.ts';
import { isChecked } from './bad-values.ts';
import { inspect } from './inspect.ts';
import { BadRowReport } from './report.ts';

const SAMPLED_BYTES = 512 * KB;
/** Holds a file's head, and enough of a compressed one to measure its expansion. */
const START_BYTES = 128 * KB;
/** Assumed when nothing better is known. */
const USUAL_EXPANSION = 6;

/** Fetches all that sampling will read of the objects, at once, and with one request for each. */
export async function prefetchSample(
  { store }: SourceContext,
  reader: Reader,
  objects: readonly StoredObject[],
): Promise<void> {
  const bytes = START_BYTES + Math.ceil(SAMPLED_BYTES / objects.length);
  await Promise.all(objects.map((object) => new ObjectReader(store, reader, object).prefetch(bytes)));
}

/** Infers types from the start of each of the objects. */
export async function sampleRows(
  context: SourceContext,
  first: Reader,
  sampled: readonly StoredObject[],
): Promise<Sample> {
  let reader = first;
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

/** Decompresses the start of the largest compressed object. */
async function measureExpansion(
  { store }: SourceContext,
  reader: Reader,
  objects: readonly StoredObject[],
): Promise<number> {
  const [object] = objects.filter(({ uri }) => COMPRESSED_EXTENSION.test(uri)).sort((a, b) => b.size - a.size);
  if (!object) return USUAL_EXPANSION;
  const start = await new ObjectReader(store, reader, object).bytes(0, START_BYTES);
  const compression = compressionOf(object.uri, start);
  if (!compression) return 1;
  if (compression === 'zip') return USUAL_EXPANSION;
  let bytes = 0;
  try {
    for await (const chunk of decompress(object.uri, compression, [start])) {
      bytes += chunk.length;
      if (bytes > 32 * MB) break;
    }
  } catch {
    // The start alone is bound to look truncated.
  }
  return bytes > start.length ? bytes / start.length : USUAL_EXPANSION;
}
