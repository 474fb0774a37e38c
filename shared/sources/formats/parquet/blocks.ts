import type { Part, Scan, Source } from '../../../protocol/source.ts';
import { selectionOf } from '../../selection.ts';
import type { SourceContext } from '../../source.ts';
import type { Block } from '../format.ts';
import { eachFooter } from './footer.ts';
import { readRowGroups } from './row-groups.ts';

/** With more large files than this, each task finds the row groups that start in its range. */
const MAX_FOOTERS = 256;

export async function rowGroupBlocks(
  context: SourceContext,
  { reader }: Source,
  scan: Scan,
  objects: readonly Part[],
): Promise<Map<string, Block[]>> {
  const blocks = new Map<string, Block[]>();
  if (objects.length > MAX_FOOTERS) return blocks;
  const { inFiles } = selectionOf(reader, scan);
  for await (const footer of eachFooter(context, reader, objects)) {
    const { part } = footer.file;
    const groups = await readRowGroups(
      context.session,
      footer,
      [],
      inFiles,
      reader.options.badRows === 'skip' ? [] : scan.filters,
    );
    const filled = groups.filter(({ rows }) => rows > 0);
    // A range stands for the groups that start in it, which keeps their order only if they are stored in order.
    const ordered = filled.every(({ start }, index) => start > (filled[index - 1]?.start ?? 0));
    const each = filled.flatMap(({ start, bytes, pruned }, index) => {
      const range = { start: index === 0 ? 0 : start, end: filled[index + 1]?.start ?? part.size };
      return pruned ? [] : [{ part: { ...part, range }, bytes }];
    });
    blocks.set(part.uri, ordered ? each : [{ part, bytes: filled.reduce((sum, { bytes }) => sum + bytes, 0) }]);
  }
  return blocks;
}
