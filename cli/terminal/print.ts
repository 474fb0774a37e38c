import { createReadStream } from 'node:fs';
import { findTable } from '../../client/open-table.ts';
import { MB } from '../../shared/bytes.ts';
import { writeRows } from '../../shared/outputs/formats/copy.ts';
import { isNumber, selectList, textValue, typedColumns } from '../../shared/outputs/formats/values.ts';
import type { RunRecord, TableRecord } from '../../shared/protocol/record.ts';
import { withTable } from '../../shared/runs/results.ts';
import type { Runtime } from '../../shared/runtime.ts';
import type { Session } from '../../shared/sql/session.ts';
import type { PrintFormat, ResultFlags } from '../flags.ts';
import type { Grid } from './grid.ts';
import { emit, emitLines, harmless, paint, plural, say } from './text.ts';

const PREVIEW_ROWS = 10;
const PREVIEW_CHARACTERS = 40;

/** The table that was asked for; or, when nothing was asked for or written, enough to see what the run made. */
export async function printResults(runtime: Runtime, record: RunRecord, flags: ResultFlags): Promise<void> {
  const { print, format, save } = flags;
  if (print !== undefined) return printTable(runtime, findTable(record, print), format);
  if (save !== undefined || record.tables.some(({ uri }) => uri !== null)) return;
  const [first, second] = record.tables;
  if (first && !second && (record.sql !== null || format !== undefined)) return printTable(runtime, first, format);
  for (const table of record.tables) await printPreview(runtime, table);
  say('\nPrint a table whole with --print TABLE, or write them all with --out URI.');
}

/** A table's name, size and first rows. */
export async function printPreview(runtime: Runtime, table: TableRecord): Promise<void> {
  const rows = table.rows ?? 0;
  const size = rows > PREVIEW_ROWS ? `the first ${PREVIEW_ROWS} of ${plural(rows, 'row')}` : plural(rows, 'row');
  await emit(`\n${paint('cyan', harmless(table.name))}: ${size}\n`);
  await withTable(runtime, table, (session, sql) => {
    return printGrid(session, `SELECT * FROM (${sql}) LIMIT ${PREVIEW_ROWS}`, shorten);
  });
}

async function printTable(runtime: Runtime, table: TableRecord, format: PrintFormat = 'table'): Promise<void> {
  if (table.rows === 0) say(`Table ${table.name} has no rows.`);
  if (table.rows === 0 && format === 'json') return emit('[]\n');
  await withTable(runtime, table, async (session, sql) => {
    if (format === 'table') return printGrid(session, sql, (text) => text, runtime.signal);
    const file = await writeRows(session, sql, format);
    for await (const bytes of createReadStream(file, { highWaterMark: MB, signal: runtime.signal })) await emit(bytes);
  });
}

/** Holds one chunk of rows at a time, and sizes the columns by the first. */
async function printGrid(
  session: Session,
  sql: string,
  clip: (text: string) => string,
  signal?: AbortSignal,
): Promise<void> {
  const { createGrid, screenWidth } = await import('./grid.ts');
  const typed = await typedColumns(session, sql);
  const columns = typed.map(({ name, type }) => ({ name, right: isNumber(type) }));
  const texts = `SELECT ${selectList(typed, textValue)} FROM (${sql})`;
  const show = (row: readonly unknown[]): string[] =>
    row.map((value) => (value === null ? 'NULL' : clip(String(value))));
  const width = screenWidth();
  // Values are cut to their column's width, so that must allow for the longest in any chunk.
  const longest = `SELECT arg_max(COLUMNS(*), length(COLUMNS(*))) FROM (${texts})`;
  const widest = width === undefined ? [] : (await session.connection.runAndReadAll(longest)).getRows().map(show);
  const result = await session.connection.stream(texts);
  let grid: Grid | undefined;
  for await (const chunk of result) {
    signal?.throwIfAborted();
    const rows = chunk.getRows().map(show);
    const isFirst = grid === undefined;
    grid ??= createGrid(columns, [...rows, ...widest], width);
    await emitLines([...(isFirst ? grid.header : []), ...rows.map(grid.line)]);
  }
  const { header, hidden } = grid ?? createGrid(columns, [], width);
  if (!grid) await emitLines(header);
  if (hidden > 0) say(`No room for ${hidden} of ${plural(columns.length, 'column')}. See all with --format csv.`);
}

function shorten(text: string): string {
  const characters = [...text.slice(0, 2 * PREVIEW_CHARACTERS + 1)];
  return characters.length > PREVIEW_CHARACTERS ? `${characters.slice(0, PREVIEW_CHARACTERS - 1).join('')}…` : text;
}
