import { messageOf, PintailError, UsageError } from '../errors.ts';
import type { SourceSpec } from '../job/source-spec.ts';
import type { Options, Reader } from '../protocol/reader.ts';
import type { Field } from '../protocol/shape.ts';
import type { Source } from '../protocol/source.ts';
import type { Column } from '../sql/column.ts';
import { foldCase } from '../sql/names.ts';
import type { Session } from '../sql/session.ts';
import { fileFormat } from './formats/formats.ts';
import { checksAllRows, objectFacts } from './object-facts.ts';
import { optionHint } from './option-hint.ts';
import { parseOptions } from './parse-options.ts';
import { resolveInput } from './resolve.ts';
import { resolveTypes } from './schema/declared.ts';
import { extendSample, partialSearchAdvice, resolveAmbiguities } from './schema/extend-sample.ts';
import { withReader } from './schema/guesses.ts';
import { inferLocale } from './schema/infer-type.ts';
import { headerKey } from './schema/names.ts';
import { takeSample } from './schema/sample.ts';
import { UNKNOWN } from './schema/shape.ts';
import type { ResolvedInput, SourceContext } from './source.ts';
import { folderFields } from './tables/hive.ts';
import { checkPartitionTypes } from './tables/partitions.ts';
import { sqlType } from './tables/types.ts';

/** Lists an input, guesses what its options leave open, and fixes its schema. */
export async function describeSource(context: SourceContext, spec: SourceSpec): Promise<Source> {
  const { session } = context;
  const given = parseOptions(spec);
  if (spec.uris.length === 0 && !given.columns)
    throw new UsageError(`Input "${spec.name}" is missing. Give it with --input ${spec.name}=URI.`);
  const input = await resolveInput(context, spec, given);
  // Which version is read shows in the parts. In the reader, it would make an incremental run start anew.
  const { version, ...merged } = input.options
    ? parseOptions({ ...spec, options: { ...input.options, ...spec.options } })
    : given;
  const { options, nested } = await resolveTypes(session, spec.name, merged);
  const facts = objectFacts(input);
  const { table } = input;

  const blank: Reader = {
    input: spec.name,
    format: table ? 'parquet' : 'csv',
    options,
    nested,
    table,
    fields: await typedFields(session, spec, table?.map(({ name, type }) => ({ name, type: sqlType(type) })) ?? []),
    folders: await partitionFields(session, spec, input, options),
    checkAll: checksAllRows(facts),
  };
  const { reader, ...sample } = table
    ? await fileFormat(blank).sample(context, blank, [])
    : await takeSample(context, { ...blank, ...inferLocale(blank) }, facts.objects);
  const source = withReader({ name: spec.name, ...facts, ...sample }, reader);

  await checkPartitionTypes(session, reader, facts.objects);
  return resolveAmbiguities(context, await findColumns(context, spec, source));
}

async function partitionFields(
  session: Session,
  spec: SourceSpec,
  input: ResolvedInput,
  { hive }: Options,
): Promise<Field[]> {
  if (input.partitionKeys || input.table) return typedFields(session, spec, input.partitionKeys ?? []);
  const files = input.objects.filter(({ size }) => size > 0);
  return hive === false ? [] : folderFields(session, [...files, ...(input.unlisted?.folders ?? [])]);
}

/** With each type spelled as DuckDB prints it. */
async function typedFields(session: Session, spec: SourceSpec, columns: readonly Column[]): Promise<Field[]> {
  if (columns.length === 0) return [];
  const refuse = (why: string): never => {
    throw new PintailError(`The table at ${spec.uris[0]} has a schema that SQL cannot hold: ${why}`);
  };
  if (new Set(columns.map(({ name }) => foldCase(name))).size < columns.length)
    refuse('two columns differ only in case.');
  const spelled = await session
    .describe(`SELECT ${columns.map(({ type }) => `CAST(NULL AS ${type})`).join(', ')}`)
    .catch((error) => refuse(messageOf(error).split('\n')[0] ?? ''));
  return columns.map(({ name, type }, index) => ({
    key: name,
    shape: { kind: 'typed', type: spelled[index]?.type ?? type },
  }));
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
