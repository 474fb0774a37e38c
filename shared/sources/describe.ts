import { MB } from '../bytes.ts';
import { PintailError, UsageError } from '../errors.ts';
import type { SourceSpec } from '../job/source-spec.ts';
import type { Reader } from '../protocol/reader.ts';
import type { Source } from '../protocol/source.ts';
import { listParts } from './listing/members.ts';
import { optionHint } from './option-hint.ts';
import { parseOptions } from './parse-options.ts';
import { resolveTypes } from './schema/declared.ts';
import { extendSample, partialSearchAdvice, resolveAmbiguities } from './schema/extend-sample.ts';
import { withReader } from './schema/guesses.ts';
import { inferLocale } from './schema/infer-type.ts';
import { headerKey } from './schema/names.ts';
import { takeSample } from './schema/sample.ts';
import { UNKNOWN } from './schema/shape.ts';
import type { SourceContext } from './source.ts';
import { folderFields } from './tables/hive.ts';
import { checkPartitionTypes } from './tables/partitions.ts';

/** Checking rows that the query drops adds up to half to a scan, which matters only beyond this size. */
const CHECK_ALL_BYTES = 256 * MB;

/** Lists an input, guesses what its options leave open, and fixes its schema. */
export async function describeSource(context: SourceContext, spec: SourceSpec): Promise<Source> {
  const { store, session } = context;
  const { options, nested } = await resolveTypes(session, spec.name, parseOptions(spec));
  if (spec.uris.length === 0 && !options.columns)
    throw new UsageError(`Input "${spec.name}" is missing. Give it with --input ${spec.name}=URI.`);
  const listed = spec.uris.length === 0 ? [] : await listParts(store, spec, options);
  const objects = listed.filter(({ size }) => size > 0);
  const bytes = objects.reduce((sum, { size }) => sum + size, 0);

  const folders = options.hive === false ? [] : await folderFields(session, objects);
  const blank: Reader = {
    input: spec.name,
    format: 'csv',
    options,
    nested,
    fields: [],
    folders,
    checkAll: bytes < CHECK_ALL_BYTES,
  };
  const { reader, ...sample } = await takeSample(context, { ...blank, ...inferLocale(blank) }, objects);
  const firstEmpty = listed.find(({ size }) => size === 0)?.uri;
  const source = withReader(
    { name: spec.name, objectCount: listed.length, bytes, objects, firstEmpty, ...sample },
    reader,
  );

  await checkPartitionTypes(session, reader, objects);
  return resolveAmbiguities(context, await findColumns(context, spec, source));
}

/** Makes sure that the input has columns, and has the ones that its options name. */
async function findColumns(context: SourceContext, spec: SourceSpec, sampled: Source): Promise<Source> {
  const { options, layout } = sampled.reader;
  const listed = new Set(options.columns?.map(({ name }) => headerKey(name)));
  const namesIn = ({ reader }: Source): string[] => [...reader.fields, ...reader.folders].map(({ key }) => key);
  // JSON may leave a key out of every record, but a header that lacks a column is the wrong file or a slip.
  const named = [...(layout?.header ? (options.columns ?? []) : []), ...(options.columns ? [] : (options.types ?? []))];
  const absentFrom = (source: Source): string[] => {
    const found = new Set(namesIn(source).map(headerKey));
    return named.map(({ name }) => name).filter((name) => !found.has(headerKey(name)));
  };
  const stray = options.columns && options.types?.find(({ name }) => !listed.has(headerKey(name)));
  if (stray && !namesIn(sampled).some((name) => headerKey(name) === headerKey(stray.name))) {
    throw new UsageError(`Option ${spec.name}.types names "${stray.name}", which is not among its columns.`);
  }

  const blank = (source: Source): boolean => source.reader.fields.length === 0 && !options.columns;
  const source =
    blank(sampled) || absentFrom(sampled).length > 0 ? await extendSample(context, sampled, [], true) : sampled;
  if (blank(source)) {
    throw new PintailError(
      `Input "${spec.name}" is empty: there are no columns in ${spec.uris.join(', ')}. ` +
        `To read it as a table with no rows, name them with ${optionHint(source.reader, 'columns', 'a,b')}.`,
    );
  }
  const absent = absentFrom(source);
  if (absent.length === 0) return source;
  if (partialSearchAdvice(source)) {
    const fields = [...source.reader.fields, ...absent.map((key) => ({ key, shape: UNKNOWN }))];
    return withReader(source, { ...source.reader, fields });
  }
  const present = namesIn(source).slice(0, 50).join(', ');
  if (!options.columns)
    throw new UsageError(
      `Option ${spec.name}.types names "${absent[0]}", which is not a column. The columns are ${present}.`,
    );
  throw new PintailError(
    `Input "${spec.name}" needs a column "${absent[0]}", but ${source.objects[0]?.uri} has only ${present}.`,
  );
}
