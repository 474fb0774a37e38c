import { rm, writeFile } from 'node:fs/promises';
import { required } from '../../../errors.ts';
import type { Reader } from '../../../protocol/reader.ts';
import type { Part } from '../../../protocol/source.ts';
import { quoteText } from '../../../sql/quote.ts';
import { openContents } from '../../bytes/content.ts';
import type { InputColumn } from '../../schema/columns.ts';
import type { SourceContext } from '../../source.ts';
import { rowStream } from './formats.ts';
import { BadRowReport } from './report.ts';

const SEARCH_MS = 10_000;

export async function findValue(
  context: SourceContext,
  reader: Reader,
  parts: readonly Part[],
  columns: readonly InputColumn[],
  value: string,
): Promise<string | undefined> {
  const { store, session } = context;
  if (columns.length === 0) return undefined;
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
