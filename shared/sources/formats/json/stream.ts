import type { Reader } from '../../../protocol/reader.ts';
import { foldCase } from '../../../sql/names.ts';
import { quoteName, quoteText } from '../../../sql/quote.ts';
import { type Chunks, EMPTY, keep } from '../../bytes/chunks.ts';
import type { Content } from '../../bytes/content.ts';
import { readWhole, revision } from '../../change.ts';
import { MAX_ROW_BYTES } from '../../limits.ts';
import { quotePaths } from '../../paths.ts';
import type { InputColumn } from '../../schema/columns.ts';
import { failOnMismatch, hasOnly, lookUp, lookUpAnyCase, wantsText } from '../../schema/convert.ts';
import { headerKey } from '../../schema/names.ts';
import { UNKNOWN } from '../../schema/shape.ts';
import {
  FatalRow,
  NeedsInspection,
  type Origin,
  type RowStream,
  readStrictly,
  type StreamPlan,
  TAG_COLUMNS,
  tagOf,
} from '../rows/stream.ts';
import { firstKeys, framingOf } from './framing.ts';
import { type FileFraming, JsonFault, RecordScanner, SEPARATOR } from './scanner.ts';

/**
 * Files that are all arrays are spliced into one array, and files that are all lines are joined, so DuckDB does all
 * the parsing. A tagged stream goes through the record scanner, which takes any mix.
 */
export function jsonStream(reader: Reader, plan: StreamPlan): RowStream {
  const origins: Origin[] = [];
  const skipLines = reader.options.skip ?? 0;
  let items = false;

  async function* write(content: Content): AsyncGenerator<Buffer, number> {
    const framing = framingOf(reader, content);
    if (!framing) return 0;
    if (content.part.range && framing !== 'lines') throw readWhole(reader, content.part.uri, 'it is not JSON Lines');
    if (!plan.tagged && framing !== reader.framing)
      throw new NeedsInspection(`${content.name} is framed unlike the sample.`);
    if (!plan.inspecting) checkKeyVariants(reader, plan, content, framing);
    const body = await content.body(skipLines);
    if (!plan.tagged) {
      yield* framing === 'array' ? splice(body.chunks) : body.chunks;
      if (framing === 'lines') yield Buffer.from('\n');
      return 0;
    }
    const origin = { name: content.name, index: content.index, skipLines, offset: body.offset };
    const scanner = new RecordScanner(framing, tagOf(origins, origin));
    try {
      for await (const chunk of body.chunks) yield scanner.push(chunk);
      yield scanner.end();
    } catch (error) {
      throw error instanceof JsonFault
        ? new FatalRow({ origin, line: error.line, problem: error.message, row: '' })
        : error;
    }
    return scanner.line - 1;
  }

  /** An array's items, without its brackets. */
  async function* splice(chunks: Chunks): AsyncIterable<Buffer> {
    let opened = false;
    let begun = false;
    let held = EMPTY;
    for await (let chunk of chunks) {
      if (!opened) {
        opened = chunk.includes('[');
        chunk = opened ? chunk.subarray(chunk.indexOf('[') + 1) : EMPTY;
      }
      // The last byte that is not white space may be the closing bracket, so it waits for the next chunk.
      const last = chunk.findLastIndex((byte) => byte > 0x20);
      if (last < 0) {
        if (held.length > 0) held = Buffer.concat([held, chunk]);
        continue;
      }
      if (!begun && (held.length > 0 || chunk.findIndex((byte) => byte > 0x20) < last)) {
        yield Buffer.from(items ? ',' : '[');
        begun = items = true;
      }
      if (begun) yield* [held, chunk.subarray(0, last)];
      held = keep(chunk.subarray(last));
    }
    if (held[0] !== 0x5d) throw new NeedsInspection('An array is not closed.');
  }

  function end(): Buffer {
    const closing = items ? ']' : '[]';
    items = false;
    return plan.tagged || reader.framing !== 'array' ? EMPTY : Buffer.from(closing);
  }

  return {
    origins,
    write,
    end,
    lenient: readsAsMaps(reader, plan),
    sql: ({ paths }) => streamSql(reader, plan, paths),
  };
}

/** Only as a map does a record show keys that nobody asked for, or that differ only in case. */
function readsAsMaps(reader: Reader, { columns, tagged, wide }: StreamPlan): boolean {
  if (columns.some((column) => isUnseen(reader, column))) return true;
  const keys = columns.flatMap((column) => column.keys);
  const distinct = new Set(keys.map(foldCase)).size;
  return tagged || wide || keys.includes('') || keys.length !== columns.length || distinct !== keys.length;
}

/** A declared column that no sampled record has. Its key may yet turn up, in any case. */
function isUnseen({ fields }: Reader, { keys }: InputColumn): boolean {
  return !fields.some(({ key }) => keys.includes(key));
}

function streamSql(reader: Reader, plan: StreamPlan, paths: readonly string[]): string {
  const { columns, tagged, wide } = plan;
  const format = reader.framing === 'array' ? 'array' : 'newline_delimited';
  const file = `${quotePaths(paths)}, format = '${format}', compression = 'uncompressed', hive_partitioning = false, maximum_object_size = ${MAX_ROW_BYTES}`;
  if (!readsAsMaps(reader, plan)) {
    const types = columns.map(
      (column) => `${quoteText(column.keys[0] ?? '')}: '${wantsText(reader, column) ? 'VARCHAR' : 'JSON'}'`,
    );
    const values = columns.map(({ keys: [key = ''] }, index) => `${quoteName(key)} AS v${index}`);
    const from = `read_json(${file}, records = true, columns = {${types.join(', ') || "unused: 'JSON'"}})`;
    return `SELECT ${['false AS malformed', ...values].join(', ')} FROM ${from}`;
  }

  const settings = `delim = ${quoteText(String.fromCharCode(SEPARATOR))}, quote = '', escape = ''`;
  const records = tagged
    ? `SELECT ${TAG_COLUMNS}, record FROM ${readStrictly(paths, ['record'], true, settings)}`
    : `SELECT CAST(json AS VARCHAR) AS record FROM read_json_objects(${file})`;
  const entries = `CASE WHEN starts_with(record, '{') THEN TRY_CAST(TRY_CAST(record AS JSON) AS MAP(VARCHAR, JSON)) END`;
  const values = columns.map((column, index) => {
    const value = (isUnseen(reader, column) ? lookUpAnyCase : lookUp)('entries', column);
    return `${wantsText(reader, column) ? `(${value} ->> '$')` : value} AS v${index}`;
  });
  const known = hasOnly(
    'entries',
    reader.fields.map(({ key }) => key),
  );
  const malformed = `(entries IS NULL AND trim(record) <> 'null')`;
  return `SELECT ${['*', `${malformed} AS malformed`, ...values].join(', ')}
    FROM (SELECT *, ${entries} AS entries FROM (${records}) OFFSET 0)
    ${wide ? `WHERE CASE WHEN entries IS NULL OR ${known} THEN true ELSE ${failOnMismatch('record')} END` : ''}`;
}

/** DuckDB matches keys by case, so in a file that has `ID` where the others have `id`, the column would read as NULL. */
function checkKeyVariants(reader: Reader, { columns }: StreamPlan, content: Content, framing: FileFraming): void {
  const known = (key: string): boolean => reader.fields.some((field) => field.key === key);
  const keys = firstKeys(content, framing);
  const novel = keys.filter((key) => {
    return (
      !known(key) && columns.some((column) => !column.keys.includes(key) && headerKey(column.name) === headerKey(key))
    );
  });
  if (novel.length === 0) return;
  const variants = (key: string): string[] => keys.filter((other) => headerKey(other) === headerKey(key));
  const fields = novel.flatMap((key) =>
    variants(key).map((each, _, all) => ({ key: each, shape: UNKNOWN, caseSensitive: all.length > 1 })),
  );
  throw revision(
    reader,
    { kind: 'fields', fields, cut: [] },
    `${content.name} spells the key "${novel[0]}" another way.`,
  );
}
