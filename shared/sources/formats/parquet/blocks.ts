import { KB } from '../../../bytes.ts';
import { required } from '../../../errors.ts';
import { sumOf } from '../../../numbers.ts';
import type { Part, Scan, Source } from '../../../protocol/source.ts';
import { selectionOf } from '../../selection.ts';
import type { SourceContext } from '../../source.ts';
import type { Block } from '../format.ts';
import type { Footer } from './footer.ts';
import { fileColumn, planningFooters } from './footer.ts';
import type { RowGroup } from './row-groups.ts';
import { readRowGroups } from './row-groups.ts';

/** A dictionary can make a column all but vanish, yet each value must still be decoded. */
const MIN_BYTES_PER_VALUE = 2;
/** What a row group costs even if none of its columns is read, as for `count(*)`. */
const ROW_GROUP_BYTES = 4 * KB;

/** A block for each row group that statistics do not rule out, sized by the columns that the scan reads. */
export async function rowGroupBlocks(
  context: SourceContext,
  { reader }: Source,
  scan: Scan,
  objects: readonly Part[],
  keys: readonly string[],
): Promise<Map<string, Block[]>> {
  const { inFiles: columns, checked } = selectionOf(reader, scan);
  const filters = reader.options.badRows === 'skip' ? [] : scan.filters;
  const bySchema = new Map<string, Footer[]>();
  for (const footer of await planningFooters(context, reader, objects)) {
    const schema = JSON.stringify(footer.columns);
    if (!bySchema.get(schema)?.push(footer)) bySchema.set(schema, [footer]);
  }

  const blocks = new Map<string, Block[]>();
  for (const footers of bySchema.values()) {
    const first = required(footers[0], 'a footer');
    const fetched = [
      ...new Set([...columns, ...checked].flatMap((column) => fileColumn(first, column)?.storedName ?? [])),
    ];
    const groups = await readRowGroups(context.session, footers, { fetched, columns, filters, keys });
    for (const [index, { file }] of footers.entries())
      blocks.set(file.part.uri, blocksOf(file.part, groups[index] ?? [], fetched.length));
  }
  return blocks;
}

function blocksOf(part: Part, groups: readonly RowGroup[], columns: number): Block[] {
  const filled = groups.filter(({ rows }) => rows > 0);
  const blocks = filled.flatMap(({ start, rows, bytes, pruned, zones }, index) => {
    const range = { start: index === 0 ? 0 : start, end: filled[index + 1]?.start ?? part.size };
    const size = Math.max(bytes, rows * columns * MIN_BYTES_PER_VALUE) + ROW_GROUP_BYTES;
    return pruned ? [] : [{ part: filled.length > 1 ? { ...part, range } : part, bytes: size, rows, zones }];
  });
  // A range stands for the groups that start in it, which keeps their order only if they are stored in order.
  if (filled.every(({ start }, index) => start > (filled[index - 1]?.start ?? 0))) return blocks;
  return [{ part, bytes: sumOf(blocks, ({ bytes }) => bytes), rows: sumOf(blocks, ({ rows }) => rows) }];
}
