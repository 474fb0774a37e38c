import type { Source } from '../../protocol/source.ts';
import { COMPRESSED_EXTENSION } from '../bytes/signatures.ts';
import { fileFormat } from '../formats/formats.ts';
import { SEARCHED_BYTES } from '../formats/rows/search.ts';
import { optionHint } from '../option-hint.ts';
import type { SourceContext } from '../source.ts';
import { ambiguityOf } from './ambiguity.ts';
import { columnsOf, type InputColumn } from './columns.ts';
import { withReader } from './guesses.ts';
import { mergeFields } from './shape.ts';

const SEARCH_MILLISECONDS = 10_000;
const SURELY_SEARCHED_OBJECTS = 1000;

/** Looks beyond the sample for columns, and for values of columns that were empty. Undefined if there are no more. */
export async function searchForColumns(context: SourceContext, source: Source): Promise<Source | undefined> {
  const { reader } = source;
  const open = columnsOf(reader).filter(
    ({ origin, declared, shape }) => origin === 'file' && !declared && shape.kind !== 'value',
  );
  if (open.length === 0 && (reader.options.columns || reader.format === 'text')) return undefined;
  const wider = await extendSample(context, source, open, !reader.options.columns);
  return JSON.stringify(wider.columns) === JSON.stringify(source.columns) ? undefined : wider;
}

/** For an input too large to search in full: how to declare a column that the search did not find. */
export function partialSearchAdvice({ name, reader, objects, bytes, expansion }: Source): string | undefined {
  const unpacked = objects.some(({ uri }) => COMPRESSED_EXTENSION.test(uri)) ? bytes * expansion : bytes;
  const large = objects.length > SURELY_SEARCHED_OBJECTS || (reader.format === 'json' && unpacked > SEARCHED_BYTES);
  if (!large || reader.options.columns) return undefined;
  return `Only part of input "${name}" was searched for columns. If one first appears far into it, declare it with ${optionHint(reader, 'types', 'NAME:TYPE')}.`;
}

/** Reads on for a value that decides. In a file sorted by date, the first day past the 12th may be far down. */
export async function resolveAmbiguities(context: SourceContext, source: Source): Promise<Source> {
  const ambiguous = columnsOf(source.reader).filter((column) => ambiguityOf(source.reader, column));
  return ambiguous.length === 0 ? source : extendSample(context, source, ambiguous, false);
}

export async function extendSample(
  context: SourceContext,
  source: Source,
  columns: readonly InputColumn[],
  discover: boolean,
): Promise<Source> {
  const { reader } = source;
  const deadline = Date.now() + SEARCH_MILLISECONDS;
  const fields = await fileFormat(reader).search(context, source, { columns, discover, deadline });
  return withReader(source, { ...reader, fields: mergeFields(reader.fields, fields) });
}
