import type { Layout, Reader } from '../../../protocol/reader.ts';
import { keep } from '../../bytes/chunks.ts';
import type { Content } from '../../bytes/content.ts';
import { wholeLines } from '../../bytes/lines.ts';
import { readWhole } from '../../change.ts';
import { MAX_ROW_BYTES } from '../../limits.ts';
import { headerKey } from '../../schema/names.ts';
import { partitionText } from '../../tables/partitions.ts';
import { FatalRow, NeedsInspection, type Origin, type StreamPlan, tooLong } from '../rows/stream.ts';
import { likelyRowStart } from './boundary.ts';
import { describeFault, noQuotes } from './faults.ts';
import { layoutOf } from './layout.ts';
import { type Fault, RowParser, type RowWriter } from './parser.ts';

/** By `headerKey`: the text that a file's folders give a column, for use if the file lacks it. */
export type Fills = ReadonlyMap<string, Buffer>;

function fillsOf(reader: Reader, { columns }: StreamPlan, { part }: Content): Fills {
  return new Map(
    columns.flatMap((column) => {
      const text = partitionText(reader, column, part);
      return text ? [[headerKey(column.name), Buffer.from(text)]] : [];
    }),
  );
}

/** A `RowStream`'s `write` for delimited text. `writerFor` gives the writer of each file. */
export function rowsWrittenBy(
  reader: Reader,
  plan: StreamPlan,
  writerFor: (layout: Layout, origin: Origin, fills: Fills) => RowWriter,
): (content: Content) => AsyncGenerator<Buffer, number> {
  const known = new Set(reader.fields.map(({ key }) => headerKey(key)));
  return async function* (content) {
    const layout = layoutOf(reader, content);
    if (!layout) return 0;
    if (plan.wide && layout.names.some((name) => !known.has(headerKey(name)))) {
      throw new NeedsInspection(`${content.name} has a column that the sample did not.`);
    }
    const body = await content.body(layout.skipLines, (window) => likelyRowStart(window, layout));
    const origin = { name: content.name, index: content.index, skipLines: layout.skipLines, offset: body.offset };
    const fault: Fault = (line, kind, row, fields) => {
      const bad = { origin, line, row, ...describeFault(reader, layout, kind, row, fields) };
      if (kind === 'columns') throw new FatalRow(bad);
      plan.badRow(bad);
    };
    const parser = new RowParser(
      layout,
      reader.options,
      writerFor(layout, origin, fillsOf(reader, plan, content)),
      fault,
    );

    // A row whose quote is still open. It is tried again each time it has doubled, to keep the work linear.
    let open: Buffer[] = [];
    let openBytes = 0;
    let retryAt = 0;
    const parse = (last: boolean): readonly Buffer[] => {
      const bytes = open.length === 1 ? (open[0] as Buffer) : Buffer.concat(open);
      const [output, used] = parser.parse(bytes, last);
      openBytes = bytes.length - used;
      open = openBytes > 0 ? [keep(bytes.subarray(used))] : [];
      retryAt = Math.min(2 * openBytes, MAX_ROW_BYTES);
      return output;
    };
    for await (const lines of wholeLines(body.chunks, () => tooLong(origin, parser.line))) {
      openBytes += lines.length;
      open.push(openBytes >= retryAt ? lines : keep(lines));
      if (openBytes >= retryAt) yield* parse(false);
      if (openBytes > MAX_ROW_BYTES) yield* parse(true);
      if (openBytes > MAX_ROW_BYTES) throw tooLong(origin, parser.line, `A quote may be unclosed. ${noQuotes(reader)}`);
    }
    if (openBytes > 0) yield* parse(body.endsFile);
    if (openBytes === 0) return parser.line - 1;
    if (!body.endsFile) throw readWhole(reader, content.part.uri, 'a cut fell inside a value');
    const row = open[0]?.toString('utf8', 0, 200) ?? '';
    const quoted = layout.dialect.quote !== '' && open[0]?.includes(layout.dialect.quote);
    throw new FatalRow({
      origin,
      line: parser.line,
      problem: quoted ? 'a quote is never closed' : 'the file ends with an escape character',
      advice: `The file may be truncated${quoted ? `. ${noQuotes(reader)}` : ''}`,
      row,
    });
  };
}
