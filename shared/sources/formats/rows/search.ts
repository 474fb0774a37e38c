import { MB } from '../../../bytes.ts';
import type { Field } from '../../../protocol/shape.ts';
import type { Source } from '../../../protocol/source.ts';
import { type Content, openContents } from '../../bytes/content.ts';
import type { SourceContext } from '../../source.ts';
import type { Search } from '../format.ts';
import { inspect } from './inspect.ts';
import { BadRowReport } from './report.ts';
import type { BadRow } from './stream.ts';

export const SEARCHED_BYTES = 128 * MB;
/** Past the bound on bytes, the start of each further file is still looked at. */
const GLANCE_BYTES = 1;

export async function searchRows(
  context: SourceContext,
  { reader, objects }: Source,
  { columns, discover, deadline }: Search,
): Promise<Field[]> {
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
  return inspect(context.session, reader, contents(), inspection).catch(report.rethrow);
}
