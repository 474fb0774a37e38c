import { MB } from '../../../bytes.ts';
import { messageOf } from '../../../errors.ts';
import type { Reader } from '../../../protocol/reader.ts';
import type { Part } from '../../../protocol/source.ts';
import { quoteName } from '../../../sql/quote.ts';
import type { Store } from '../../../stores/store.ts';
import { openContents } from '../../bytes/content.ts';
import { NEXT_FILE, startFeed } from '../../bytes/feed.ts';
import { COMPRESSED_EXTENSION } from '../../bytes/signatures.ts';
import { revision } from '../../change.ts';
import { quoteTexts } from '../../paths.ts';
import { columnsOf, type InputColumn } from '../../schema/columns.ts';
import { convert, failOnMismatch, TYPE_MISMATCH } from '../../schema/convert.ts';
import { mergeFields } from '../../schema/shape.ts';
import { signatureOf } from '../../schema/signature.ts';
import type { Selection } from '../../selection.ts';
import type { OpenedSplits, SourceContext } from '../../source.ts';
import { folderValues, parsePartition, partitionText } from '../../tables/partitions.ts';
import { columnarStream } from '../csv/columnar/stream.ts';
import { isBad } from './bad-values.ts';
import { rowStream } from './formats.ts';
import { inspect } from './inspect.ts';
import { BadRowReport } from './report.ts';
import { type BadRow, FatalRow, NeedsInspection } from './stream.ts';

const READER_ERROR =
  /CSV Error|CSV Parser|CSV Reader|Malformed JSON|JSON transform error|maximum_object_size|Expected top-level JSON|in JSON array/i;

/** Up to these sizes, a copy on disk costs less than a pipe. */
const COPIED_BYTES = 256 * MB;
const COPIED_COMPRESSED_BYTES = 32 * MB;
/** Beyond this, computing while a plain file downloads saves more than the quicker reading of a copy does. */
const COPIED_REMOTE_BYTES = 16 * MB;
/** DuckDB reads JSON into a 32 MB buffer. With small files it uses only the start, and spares touching the rest. */
const JSON_FILE_BYTES = MB;

/** Through a pipe, downloading overlaps with the query, and what is decompressed takes no disk. */
function wantsPipe(store: Store, { format }: Reader, parts: readonly Part[]): boolean {
  const bytes = parts.reduce((sum, { size, range }) => sum + (range ? range.end - range.start : size), 0);
  const remote = parts.some(({ uri }) => store.localPath(uri) === undefined);
  if (remote && format === 'json') return true;
  if (parts.some(({ uri }) => COMPRESSED_EXTENSION.test(uri))) return bytes > COPIED_COMPRESSED_BYTES;
  return bytes > (remote ? COPIED_REMOTE_BYTES : COPIED_BYTES);
}

/**
 * A JSON record that has no value for a key takes that of its Hive folder. Only tagged rows know their folder, so if
 * the parts differ in it, such a record fails the quick reading, and the input is read again with more care.
 */
function orFolder(reader: Reader, parts: readonly Part[], column: InputColumn, value: string, tagged: boolean): string {
  const texts = parts.map((part) => partitionText(reader, column, part) ?? null);
  if (texts.every((text) => text === null)) return value;
  if (!tagged && new Set(texts).size > 1)
    return `coalesce(${value}, CASE WHEN ${value} IS NULL THEN ${failOnMismatch("''")} END)`;
  const text = `${quoteTexts(texts)}[${tagged ? 'part + 1' : 1}]`;
  return `coalesce(${value}, TRY(${parsePartition(reader, column, text)}))`;
}

/**
 * Reads CSV, JSON and text. The query reads quickly and fails on anything unexpected without knowing why. Only then
 * are the parts read again, thoroughly, to tell a bad row from a wrong guess.
 */
export async function openRows(
  context: SourceContext,
  reader: Reader,
  parts: readonly Part[],
  selection: Selection,
): Promise<OpenedSplits> {
  const { store, session } = context;
  const { checked, inFiles, wide } = selection;
  const skipping = reader.options.badRows === 'skip';
  const constants = folderValues(reader, parts, selection.inPaths, 'part');
  const tagged = constants.vary || reader.framing === 'any' || (skipping && reader.format === 'json');
  const columns = [...checked, ...inFiles.filter((column) => !checked.includes(column))];
  let skipped = false;
  const badRow = (bad: BadRow): void => {
    if (!skipping) throw new FatalRow(bad);
    skipped = true;
  };
  const pipe = wantsPipe(store, reader, parts);
  const stream = (pipe || reader.format === 'json' ? rowStream : columnarStream)(reader, {
    columns,
    tagged,
    wide,
    badRow,
  });
  const fileBytes = pipe || tagged || reader.format !== 'json' ? Infinity : JSON_FILE_BYTES;

  async function* chunks(): AsyncIterable<Buffer> {
    let bytes = 0;
    for await (const content of openContents(store, reader, parts)) {
      if (bytes >= fileBytes) {
        yield* [stream.end(), NEXT_FILE];
        bytes = 0;
      }
      for await (const chunk of stream.write(content)) {
        bytes += chunk.length;
        yield chunk;
      }
    }
    yield stream.end();
  }

  const path = session.path();
  const feed = await startFeed(path, chunks(), { pipe });
  const report = new BadRowReport(context, reader, parts);

  /** Throws for a bad row or a wrong guess. Returns if there is neither. */
  async function examine(looked: readonly InputColumn[], discover: boolean): Promise<void> {
    const badRows = async (rows: readonly BadRow[]): Promise<void> => {
      if (skipping) await report.setAside(rows);
      else if (rows[0]) throw await report.error(rows[0], { skippable: true });
    };
    const inspection = { columns: looked, checked, discover, badRows, failFast: !skipping };
    const fields = await inspect(session, reader, openContents(store, reader, parts), inspection).catch(report.rethrow);
    const before = new Set(columnsOf(reader).map((column) => signatureOf(reader, column)));
    const wider = { ...reader, fields: mergeFields(reader.fields, fields) };
    const changed = columnsOf(wider).filter((column) => !before.has(signatureOf(wider, column)));
    if (changed.length === 0) return;
    const cut = parts.filter((part) => part.range).map(({ uri }) => uri);
    const what = changed.slice(0, 5).map(({ name, type }) => `"${name}" is ${type}`);
    throw revision(
      reader,
      { kind: 'fields', fields, cut },
      `Beyond the sample of input "${reader.input}", ${what.join(', ')}.`,
    );
  }

  async function diagnose(error: unknown): Promise<void> {
    const cause = await feed.stop();
    if (cause !== undefined && !(cause instanceof FatalRow || cause instanceof NeedsInspection)) throw cause;
    const message = messageOf(error);
    if (
      cause !== undefined ||
      message.includes(TYPE_MISMATCH) ||
      message.includes(path) ||
      READER_ERROR.test(message)
    ) {
      await examine(
        inFiles.filter(({ declared }) => !declared),
        wide,
      );
      if (reader.format === 'json' && !tagged) {
        throw revision(
          reader,
          { kind: 'framing' },
          `The JSON files of input "${reader.input}" are not all alike, so they are read with more care.`,
        );
      }
      if (cause !== undefined) throw cause;
    }
    // If a byte range began inside a quoted value, the query's own error may be about rows that do not exist.
    for (const [index, { range }] of parts.entries())
      if (range?.start && reader.format === 'csv') await report.proveStart(index);
  }

  async function finish(): ReturnType<OpenedSplits['finish']> {
    if ((await feed.stop()) !== undefined) await diagnose(undefined);
    if (skipping && (skipped || checked.length > 0 || reader.format === 'json')) {
      const shown = columnsOf(reader).filter(({ origin }) => origin === 'file');
      await examine(
        shown.map((column) => ({ ...column, declared: true, type: 'VARCHAR' })),
        false,
      );
    }
    return report.count > 0 ? { badRows: report.count, badRowsFile: report.file } : { badRows: 0 };
  }

  const values = inFiles.map((column) => {
    const index = columns.indexOf(column);
    const parsed = stream.parsed?.(index);
    const converted = convert(reader, column, `v${index}`);
    const value = !parsed ? converted : parsed.complete ? parsed.column : `coalesce(${parsed.column}, ${converted})`;
    return `${reader.format === 'json' ? orFolder(reader, parts, column, value, tagged) : value} AS ${quoteName(column.name)}`;
  });
  const wellFormed = `CASE WHEN malformed THEN ${failOnMismatch('malformed')} ELSE true END`;
  // An OFFSET keeps filters from being moved below it, where they would see bad rows or hide type mismatches.
  const rows = skipping
    ? `(SELECT * FROM (${stream.sql(feed)}) WHERE NOT (${isBad(reader, checked)}) OFFSET 0)`
    : `(SELECT * FROM (${stream.sql(feed)}) ${stream.lenient ? `WHERE ${wellFormed}` : ''})`;
  const sql = `SELECT ${[...values, ...constants.columns].join(', ') || 'NULL AS unused'} FROM ${rows}${reader.checkAll ? ' OFFSET 0' : ''}`;
  return { sql, files: [], diagnose, finish, close: async () => void (await feed.stop()) };
}
