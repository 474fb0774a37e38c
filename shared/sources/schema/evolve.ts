import type { Source } from '../../protocol/source.ts';
import type { Json } from '../../sql/quote.ts';
import type { Change } from '../change.ts';
import { withReader } from './guesses.ts';
import { mergeFields } from './shape.ts';

/** Schema evolution: applies what tasks found beyond the sample, such as new columns and wider types. */
export function reviseSource(source: Source, reported: readonly Json[]): Source {
  const changes = reported as unknown as readonly Change[];
  const whole = new Set([
    ...source.whole,
    ...changes.flatMap((change) => (change.kind === 'whole' ? [change.uri] : [])),
  ]);
  let { reader } = source;
  for (const change of changes) {
    if (change.kind === 'framing') reader = { ...reader, framing: 'any' };
    // A byte range that began inside a quoted value parsed false rows, so its findings do not count.
    if (change.kind === 'fields' && !change.cut.some((uri) => whole.has(uri))) {
      // Once the sample has proved misleading, the types must come from all rows, whichever task reads them.
      reader = { ...reader, fields: mergeFields(reader.fields, change.fields), checkAll: true };
    }
  }
  return withReader({ ...source, whole: [...whole] }, reader);
}
