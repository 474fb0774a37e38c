import { MB } from '../bytes.ts';
import { PintailError, UsageError } from '../errors.ts';
import { checkFolderTypes, folderFields } from './folders.ts';
import { withReader } from './guesses.ts';
import { listObjects } from './list.ts';
import { parseOptions } from './parse-options.ts';
import { optionHint, type Reader } from './reader.ts';
import { takeSample } from './sample.ts';
import { habitsOf } from './schema/choose.ts';
import { resolveTypes } from './schema/declared.ts';
import { foldName } from './schema/names.ts';
import type { Source, SourceContext, SourceSpec } from './source.ts';
import { settleDoubts, surveySource } from './survey.ts';

/** Checking rows that the query drops adds up to half to a scan, which matters only beyond this size. */
const CHECK_ALL_BYTES = 256 * MB;

/** Lists an input, guesses what its options leave open, and fixes its schema. */
export async function describeSource(context: SourceContext, spec: SourceSpec): Promise<Source> {
  const { store, session } = context;
  const { options, nested } = await resolveTypes(session, spec.name, parseOptions(spec));
  if (spec.uris.length === 0 && !options.columns)
    throw new UsageError(`Input "${spec.name}" is missing. Give it with --input ${spec.name}=URI.`);
  const listed = spec.uris.length === 0 ? [] : await listObjects(store, spec, options.unsigned === true);
  const objects = listed.filter(({ size }) => size > 0).map(({ uri, size, version }) => ({ uri, size, version }));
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
  const { reader, ...sample } = await takeSample(context, { ...blank, ...habitsOf(blank) }, objects);
  let source = withReader({ name: spec.name, objectCount: listed.length, bytes, objects, ...sample }, reader);

  const absent = (): string | undefined =>
    options.types?.find(({ name }) => !source.columns.some((column) => foldName(column.name) === foldName(name)))?.name;
  if (reader.fields.length === 0 || absent() !== undefined) source = (await surveySource(context, source)) ?? source;
  if (source.reader.fields.length === 0 && !options.columns) {
    throw new PintailError(
      `Input "${spec.name}" is empty: there are no columns in ${spec.uris.join(', ')}. ` +
        `To read it as a table with no rows, name them with ${optionHint(reader, 'columns', 'a,b')}.`,
    );
  }
  if (absent() !== undefined) {
    const names = source.columns
      .map(({ name }) => name)
      .slice(0, 50)
      .join(', ');
    throw new UsageError(
      `Option ${spec.name}.types names "${absent()}", which is not a column. The columns are ${names}.`,
    );
  }
  await checkFolderTypes(session, reader, objects);
  return settleDoubts(context, source);
}
