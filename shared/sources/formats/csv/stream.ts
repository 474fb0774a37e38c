import type { Reader } from '../../../protocol/reader.ts';
import { quoteList, quoteText } from '../../../sql/quote.ts';
import { EMPTY } from '../../bytes/chunks.ts';
import type { Feed } from '../../bytes/feed.ts';
import { headerKey } from '../../schema/names.ts';
import { type Origin, type RowStream, readStrictly, type StreamPlan, TAG_COLUMNS, tagOf } from '../rows/stream.ts';
import { Normalizer, restoreMarked, type Target } from './normalize.ts';
import { rowsWrittenBy } from './read-rows.ts';
import { nullsOf, rawText } from './values.ts';

/** For lines of text, which have no delimiter of their own. */
const RARE_DELIMITER = '\x01';

/** Hands delimited text to DuckDB as one strict CSV, which it can read from a pipe, and which can tell each row's line. */
export function csvStream(reader: Reader, plan: StreamPlan): RowStream {
  const target = targetOf(reader, plan);
  const origins: Origin[] = [];
  const output = { longestChunk: 0, hasMarks: false };
  const write = rowsWrittenBy(reader, plan, (layout, origin, fills) => {
    const file = { layout, tag: tagOf(origins, origin), fills: target.names.map((name) => fills.get(headerKey(name))) };
    return new Normalizer(file, target, reader.options, output);
  });

  function sql({ paths, written }: Pick<Feed, 'paths' | 'written'>): string {
    const nulls = [...(target.nulls.empty ? [''] : []), ...(target.nulls.marker ? ['\\N'] : [])];
    const places = new Map(target.names.map((name, index) => [headerKey(name), index]));
    const values = plan.columns.map((column, index) => {
      const stored = `f${places.get(headerKey(column.name))}`;
      // A number or a date with a line break in it is a type mismatch either way.
      const textual = plan.tagged || /VARCHAR|JSON|BLOB|[[(]/.test(column.type);
      return `${rawText(reader, textual && (output.hasMarks || !written) ? restoreMarked(stored) : stored)} AS v${index}`;
    });
    const settings = `delim = ${quoteText(target.delimiter)}, quote = '"', escape = '"', nullstr = ${quoteList(nulls)}`;
    const from = readStrictly(
      paths,
      target.names.map((_, index) => `f${index}`),
      plan.tagged,
      settings,
      written ? output.longestChunk : undefined,
    );
    return `SELECT ${['false AS malformed', ...(plan.tagged ? [TAG_COLUMNS] : []), ...values].join(', ')} FROM ${from}`;
  }

  return { origins, write, end: () => EMPTY, lenient: false, sql };
}

/** Laid out as the first file is, so that files like it need no rewriting. */
function targetOf(reader: Reader, { columns, tagged }: StreamPlan): Target {
  const { layout } = reader;
  const usual = tagged || layout?.dialect.log ? [] : (layout?.names ?? []);
  const present = new Set(usual.map(headerKey));
  const needed = new Set(columns.map(({ name }) => headerKey(name)));
  const names = [...usual, ...[...needed].filter((name) => !present.has(name))];
  if (names.length === 0) names.push('');
  const own = layout?.dialect.delimiter ?? '';
  const delimiter = /^[\t -/:-@|~]$/.test(own) && own !== '.' ? own : RARE_DELIMITER;
  return { delimiter, names, needed: names.map((name) => needed.has(headerKey(name))), nulls: nullsOf(reader), tagged };
}
