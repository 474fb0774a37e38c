import { required } from '../errors.ts';
import type { KeyRange, Part, Scan, Split } from '../protocol/source.ts';
import type { Expression } from '../sql/expression.ts';
import { allOf, anyOf, compare, ref } from '../sql/expression.ts';
import { fromOrdinal } from '../sql/ordinal.ts';
import { print } from '../sql/print.ts';
import { quoteName } from '../sql/quote.ts';
import { fileFormat } from './formats/formats.ts';
import { type Selection, selectionOf } from './selection.ts';
import type { OpenedSplits, SourceContext } from './source.ts';
import { prunePartitions } from './tables/prune.ts';

/** Makes splits of one scan readable as one query. */
export async function openSplits(context: SourceContext, splits: readonly Split[], scan: Scan): Promise<OpenedSplits> {
  const { reader } = required(splits[0], 'a split');
  const all = rejoin(splits.flatMap((split) => split.parts));
  // A runtime filter is known only after the splits are made.
  const parts = scan.runtimeFilters ? await prunePartitions(context.session, reader, all, scan.runtimeFilters) : all;
  const selection = selectionOf(reader, scan);
  if (parts.length === 0) return noRows(selection);
  const filters = [...scan.filters, ...(scan.runtimeFilters ?? [])];
  const opened = await fileFormat(reader).open(context, reader, parts, selection, { ...scan, filters });
  if (!opened || !scan.keyRange) return opened ?? noRows(selection);
  return { ...opened, sql: `FROM (${opened.sql}) WHERE ${print(withinRange(scan.keyRange))}` };
}

function withinRange({ column, type, from, to, withNulls }: KeyRange): Expression {
  const key = ref({ name: column });
  const within = allOf([
    ...(from === undefined ? [] : [compare(key, '>=', fromOrdinal(from, type))]),
    ...(to === undefined ? [] : [compare(key, '<', fromOrdinal(to, type))]),
  ]);
  return withNulls ? anyOf([within, { kind: 'isNull', operands: [key] }]) : within;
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
