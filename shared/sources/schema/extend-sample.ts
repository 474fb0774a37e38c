import { MB } from '../../bytes.ts';
import type { Reader } from '../../protocol/reader.ts';
import type { Field } from '../../protocol/shape.ts';
import type { Source } from '../../protocol/source.ts';
import { type Content, openContents } from '../bytes/content.ts';
import { COMPRESSED_EXTENSION } from '../bytes/signatures.ts';
import { eachFooter, widerFields } from '../formats/parquet/footer.ts';
import { inspect } from '../formats/rows/inspect.ts';
import { BadRowReport } from '../formats/rows/report.ts';
import type { BadRow } from '../formats/rows/stream.ts';
import { optionHint } from '../option-hint.ts';
import type { SourceContext } from '../source.ts';
import { ambiguityOf } from './ambiguity.ts';
import { columnsOf, type InputColumn } from './columns.ts';
import { withReader } from './guesses.ts';
import { mergeFields } from './shape.ts';

const SEARCHED_BYTES = 128 * MB;
const SEARCH_MILLISECONDS = 10_000;
const SURELY_SEARCHED_OBJECTS = 1000;
/** Past the bound on bytes, the start of each further file is still looked at. */
const GLANCE_BYTES = 1;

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
  const { reader, objects } = source;
  const deadline = Date.now() + SEARCH_MILLISECONDS;
  const widen = (fields: readonly Field[]): Reader => ({ ...reader, fields: mergeFields(reader.fields, fields) });
  if (reader.format === 'parquet') {
    const found = new Map<string, { name: string; type: string }>();
    for await (const footer of eachFooter(context, reader, objects)) {
      for (const column of footer.columns) found.set(`${column.name} ${column.type}`, column);
      if (Date.now() > deadline) break;
    }
    return withReader(source, widen(await widerFields(context.session, reader.fields, found.values())));
  }

  // A CSV file names all of its columns at the top.
  let left = reader.format === 'json' || columns.length > 0 ? SEARCHED_BYTES : 0;
  let read = 0;
  async function* contents(): AsyncIterable<Content> {
    for await (const content of openContents(context.store, reader, objects, true)) {
      if (Date.now() > deadline) return;
      yield content;
      [left, read] = [left - read, 0];
    }
  }
  const enough = (bytes: number): boolean => {
    read = bytes;
    return bytes >= Math.max(left, GLANCE_BYTES) || Date.now() > deadline;
  };
  const report = new BadRowReport(context, reader, objects);
  // If no record at all can be read, the first bad one tells more than "no columns" would.
  const badRows = async ([bad]: readonly BadRow[]): Promise<void> => {
    if (bad) throw await report.error(bad, { skippable: true });
  };
  const strict = reader.fields.length === 0 && reader.options.badRows !== 'skip' && { badRows, failFast: true };
  const inspection = { columns, checked: [], discover, enough, ...strict };
  const fields = await inspect(context.session, reader, contents(), inspection).catch(report.rethrow);
  return withReader(source, widen(fields));
}
