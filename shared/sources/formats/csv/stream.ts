import type { Reader } from '../../../protocol/reader.ts';
import { quoteList, quoteText } from '../../../sql/quote.ts';
import { EMPTY, keep } from '../../bytes/chunks.ts';
import type { Content } from '../../bytes/content.ts';
import type { Feed } from '../../bytes/feed.ts';
import { wholeLines } from '../../bytes/lines.ts';
import { readWhole } from '../../change.ts';
import { MAX_ROW_BYTES } from '../../limits.ts';
import { optionHint } from '../../option-hint.ts';
import { isAmong } from '../../schema/convert.ts';
import { headerKey } from '../../schema/names.ts';
import {
  type BadRow,
  FatalRow,
  NeedsInspection,
  type Origin,
  type RowStream,
  readStrictly,
  type StreamPlan,
  TAG_COLUMNS,
  tagOf,
  tooLong,
} from '../rows/stream.ts';
import { likelyRowStart } from './boundary.ts';
import { layoutOf } from './layout.ts';
import { type Fault, Normalizer, restoreBreaks, type Target } from './normalize.ts';

/** For lines of text, which have no delimiter of their own. */
const RARE_DELIMITER = '\x01';

export function csvStream(reader: Reader, plan: StreamPlan): RowStream {
  const target = targetOf(reader, plan);
  const known = new Set(reader.fields.map(({ key }) => headerKey(key)));
  const origins: Origin[] = [];
  let longestChunk = 0;
  let hasBreaks = false;

  async function* write(content: Content): AsyncGenerator<Buffer, number> {
    const layout = layoutOf(reader, content);
    if (!layout) return 0;
    if (plan.wide && layout.names.some((name) => !known.has(headerKey(name)))) {
      throw new NeedsInspection(`${content.name} has a column that the sample did not.`);
    }
    const body = await content.body(layout.skipLines, (window) => likelyRowStart(window, layout));
    const origin = { name: content.name, index: content.index, skipLines: layout.skipLines, offset: body.offset };
    const fault: Fault = (line, kind, row, fields) => {
      const told = kind === 'quote' ? misquoted(reader) : ragged(reader, row, fields, layout.names.length);
      plan.badRow({ origin, line, row, ...told });
    };
    const normalizer = new Normalizer(layout, target, reader.options, tagOf(origins, origin), fault);

    // A row whose quote is still open. It is tried again each time it has doubled, to keep the work linear.
    let open: Buffer[] = [];
    let openBytes = 0;
    let retryAt = 0;
    const rewrite = (): Buffer => {
      const bytes = open.length === 1 ? (open[0] as Buffer) : Buffer.concat(open);
      const [rows, used] = normalizer.rewrite(bytes);
      openBytes = bytes.length - used;
      open = openBytes > 0 ? [keep(bytes.subarray(used))] : [];
      retryAt = Math.min(2 * openBytes, MAX_ROW_BYTES);
      if (openBytes > MAX_ROW_BYTES)
        throw tooLong(origin, normalizer.line, `A quote may be unclosed. ${noQuotes(reader)}`);
      longestChunk = Math.max(longestChunk, rows.length);
      hasBreaks ||= normalizer.wroteBreaks;
      return rows;
    };
    for await (const lines of wholeLines(body.chunks, () => tooLong(origin, normalizer.line))) {
      openBytes += lines.length;
      open.push(openBytes >= retryAt ? lines : keep(lines));
      if (openBytes >= retryAt) yield rewrite();
    }
    if (openBytes > 0) yield rewrite();
    if (openBytes === 0) return normalizer.line - 1;
    if (!body.endsFile) throw readWhole(reader, content.part.uri, 'a cut fell inside a quoted value');
    const row = open[0]?.toString('utf8', 0, 200) ?? '';
    throw new FatalRow({
      origin,
      line: normalizer.line,
      problem: 'a quote is never closed',
      advice: `The file may be truncated. ${noQuotes(reader)}`,
      row,
    });
  }

  function sql({ paths, written }: Pick<Feed, 'paths' | 'written'>): string {
    const nullWords = reader.options.null;
    const nulls = nullWords || reader.format === 'text' || /[\\N]/.test(target.delimiter) ? [''] : ['', '\\N'];
    const places = new Map(target.names.map((name, index) => [headerKey(name), index]));
    const values = plan.columns.map((column, index) => {
      const stored = `f${places.get(headerKey(column.name))}`;
      // A number or a date with a line break in it is a type mismatch either way.
      const textual = plan.tagged || /VARCHAR|JSON|BLOB|[[(]/.test(column.type);
      const field = textual && (hasBreaks || !written) ? restoreBreaks(stored) : stored;
      const text = reader.format === 'text' ? `coalesce(${field}, '')` : field;
      return `${nullWords ? `CASE WHEN NOT ${isAmong(text, nullWords)} THEN ${text} END` : text} AS v${index}`;
    });
    const settings = `delim = ${quoteText(target.delimiter)}, quote = '"', escape = '"', nullstr = ${quoteList(nulls)}`;
    const from = readStrictly(
      paths,
      target.names.map((_, index) => `f${index}`),
      plan.tagged,
      settings,
      written ? longestChunk : undefined,
    );
    return `SELECT ${['false AS malformed', ...(plan.tagged ? [TAG_COLUMNS] : []), ...values].join(', ')} FROM ${from}`;
  }

  return { origins, write, end: () => EMPTY, lenient: false, sql };
}

/** Laid out as the first file is, so that files like it need no rewriting. */
function targetOf(reader: Reader, { columns, tagged }: StreamPlan): Target {
  const usual = tagged ? [] : (reader.layout?.names ?? []);
  const present = new Set(usual.map(headerKey));
  const needed = new Set(columns.map(({ name }) => headerKey(name)));
  const names = [...usual, ...[...needed].filter((name) => !present.has(name))];
  if (names.length === 0) names.push('');
  const own = reader.layout?.dialect.delimiter ?? '';
  const delimiter = /^[^\w.\x80-\uffff]$/.test(own) ? own : RARE_DELIMITER;
  return { delimiter, names, needed: names.map((name) => needed.has(headerKey(name))), tagged };
}

type Complaint = Pick<BadRow, 'problem' | 'advice'>;

function noQuotes(reader: Reader): string {
  return `If quotes are plain text here, use ${optionHint(reader, 'quote', 'none')}`;
}

function misquoted(reader: Reader): Complaint {
  const advice = `${noQuotes(reader)}, and if a backslash escapes them, ${optionHint(reader, 'escape', 'backslash')}`;
  return { problem: 'text follows a closing quote', advice };
}

function ragged(reader: Reader, row: string, fields: number, width: number): Complaint {
  const problem = `the row has ${fields} ${fields === 1 ? 'field' : 'fields'} where ${width} ${width === 1 ? 'is' : 'are'} expected`;
  if (row.startsWith('#')) return { problem, advice: `Leave comments out with ${optionHint(reader, 'comment', '#')}` };
  if (fields > width) return { problem, advice: 'Put quotes around values that hold the delimiter' };
  return { problem, advice: `Fill short rows with NULL with ${optionHint(reader, 'padRows', 'true')}` };
}
