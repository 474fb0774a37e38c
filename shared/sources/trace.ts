/** A query's own cast can fail on a value that was read well enough. DuckDB quotes the value, and this finds its place. */
import { rm, writeFile } from 'node:fs/promises';
import { required } from '../errors.ts';
import type { Reader } from '../protocol/reader.ts';
import type { Part, Scan, Split } from '../protocol/source.ts';
import { quoteText } from '../sql/quote.ts';
import { openContents } from './bytes/content.ts';
import { rowStream } from './formats/rows/formats.ts';
import { BadRowReport } from './formats/rows/report.ts';
import { selectionOf } from './selection.ts';
import type { SourceContext } from './source.ts';

const SEARCH_MS = 10_000;

/** A sentence on where the value in `message` came from. If the query had changed it, only the files can be named. */
export async function traceValue(
  context: SourceContext,
  splits: readonly Split[],
  scan: Scan,
  message: string,
): Promise<string | undefined> {
  const parts = splits.flatMap((split) => split.parts);
  const [first, ...others] = new Set(parts.map(({ uri }) => uri));
  if (!first) return undefined;
  const { reader } = required(splits[0], 'a split');
  const value = /(["'])(.+?)\1/.exec(message)?.[2];
  // A fault further on in the file must not take the place of the error that is being explained.
  const place = value && (await findValue(context, reader, parts, scan, value).catch(() => undefined));
  if (place) return `That value is in ${place}.`;
  return `The task was reading ${others.length > 0 ? `${others.length + 1} files, from ${first} to ${others.at(-1)}` : first}.`;
}

async function findValue(
  context: SourceContext,
  reader: Reader,
  parts: readonly Part[],
  scan: Scan,
  value: string,
): Promise<string | undefined> {
  const { store, session } = context;
  const columns = selectionOf(reader, scan).inFiles;
  if (reader.format === 'parquet' || columns.length === 0) return undefined;
  const stream = rowStream(reader, { columns, tagged: true, wide: false, inspecting: true, badRow: () => {} });
  const values = columns.map((_, index) => `CAST(v${index} AS VARCHAR)`);
  const giveUpAt = Date.now() + SEARCH_MS;
  for await (const content of openContents(store, reader, parts)) {
    for await (const rows of stream.write(content)) {
      if (Date.now() > giveUpAt) return undefined;
      if (!rows.includes(value)) continue;
      const path = session.path();
      await writeFile(path, rows);
      const [found] = await session.rows<{ file: string; line: string; place: number }>(`
        SELECT file, line, list_position([${values.join(', ')}], ${quoteText(value)}) AS place
        FROM (${stream.sql({ paths: [path], written: true })}) WHERE place > 0 LIMIT 1`);
      await rm(path);
      if (!found) continue;
      const origin = required(stream.origins[Number(found.file)], 'the file of a row');
      const column = columns[found.place - 1]?.name;
      return new BadRowReport(context, reader, parts).describePlace({ origin, line: Number(found.line), column });
    }
  }
  return undefined;
}
