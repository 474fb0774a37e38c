import { required } from '../errors.ts';
import type { Part, Scan, Split } from '../protocol/source.ts';
import { quoteName } from '../sql/quote.ts';
import { fileFormat } from './formats/formats.ts';
import { type Selection, selectionOf } from './selection.ts';
import type { OpenedSplits, SourceContext } from './source.ts';

/** Makes splits of one scan readable as one query. */
export async function openSplits(context: SourceContext, splits: readonly Split[], scan: Scan): Promise<OpenedSplits> {
  const { reader } = required(splits[0], 'a split');
  const parts = rejoin(splits.flatMap((split) => split.parts));
  const selection = selectionOf(reader, scan);
  if (parts.length === 0) return noRows(selection);
  return (await fileFormat(reader).open(context, reader, parts, selection, scan)) ?? noRows(selection);
}

/** Pieces that one task reads anyway need no cut between them. */
function rejoin(parts: readonly Part[]): Part[] {
  const joined: Part[] = [];
  for (const part of parts) {
    const last = joined.at(-1);
    if (last?.uri === part.uri && last.range && last.range.end === part.range?.start) {
      joined[joined.length - 1] = { ...part, range: { start: last.range.start, end: part.range.end } };
    } else joined.push(part);
  }
  return joined.map((part) =>
    part.range?.start === 0 && part.range.end === part.size ? { ...part, range: undefined } : part,
  );
}

function noRows({ inFiles, inPaths }: Selection): OpenedSplits {
  const columns = [...inFiles, ...inPaths].map(({ name, type }) => `CAST(NULL AS ${type}) AS ${quoteName(name)}`);
  return {
    sql: `SELECT ${columns.join(', ') || 'NULL AS unused'} WHERE false`,
    files: [],
    diagnose: async () => {},
    finish: async () => ({ badRows: 0 }),
    close: async () => {},
  };
}
