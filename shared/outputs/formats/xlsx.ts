import { writeFile } from 'node:fs/promises';
import { DuckDBTypeId } from '@duckdb/node-api';
import type { Cell } from 'write-excel-file/node';
import { PintailError } from '../../errors.ts';
import type { Session } from '../../sql/session.ts';
import { isNumber, selectList, type TypedColumn, textValue, typedColumns } from './values.ts';

/** The workbook is built in memory. This also keeps it inside Excel's 1,048,576 rows. */
const MAX_CELLS = 1_000_000;
const MAX_COLUMNS = 16_384;
const MAX_TEXT_LENGTH = 32_767;
const EXCEL_DIGITS = 15;

/** Excel's calendar is wrong before March 1900, and its times are good to the millisecond. */
const EXCEL_DATE = /^(?!1900-0[12])(19|[2-9]\d)\d\d-\d\d-\d\d(T\d\d:\d\d:\d\d(\.\d{1,3})?Z?)?$/;

/** What XML cannot carry, and text that would be taken for the escape of such a character. */
const NEEDS_ESCAPE = /(?![\t\n])[\p{Cc}\p{Noncharacter_Code_Point}\uFFFD]|_(?=x[\da-fA-F]{4}_)/gu;

/** Writes a query's rows to a new workbook in the session's folder, and returns its path. No cell is a formula. */
export async function writeXlsx(session: Session, sql: string, sheet: string): Promise<string> {
  const columns = await typedColumns(session, sql);
  const maxRows = Math.floor(MAX_CELLS / columns.length);
  const query = `SELECT ${selectList(columns, textValue)} FROM (${sql}) LIMIT ${maxRows + 1}`;
  const rows = (await session.connection.runAndReadAll(query)).getRows() as (string | null)[][];
  if (rows.length > maxRows || columns.length > MAX_COLUMNS) {
    throw new PintailError(
      `Table "${sheet}" is too large for xlsx, which takes 1,000,000 cells and 16,384 columns. Write it as CSV or Parquet.`,
    );
  }
  const header = columns.map(({ name }): Cell => ({ type: String, value: escapeText(name), fontWeight: 'bold' }));
  const body = rows.map((row, at) => columns.map((column, index) => toCell(row[index] ?? null, column, at + 1)));
  const { default: writeExcelFile } = await import('write-excel-file/node');
  const workbook = writeExcelFile([header, ...body], {
    sheet: sheet.replace(/[^\p{L}\p{N} _.-]/gu, '_').slice(0, 31),
    stickyRowsCount: 1,
    columns: columns.map(({ name }, index) => {
      const lengths = rows.slice(0, 100).map((row) => row[index]?.length ?? 0);
      return { width: Math.min(Math.max(name.length, ...lengths, 8) + 2, 60) };
    }),
  });
  const file = session.path('.xlsx');
  await writeFile(file, await workbook.toBuffer());
  return file;
}

/** A value that Excel would round or shift is written as text. */
function toCell(text: string | null, { name, type }: TypedColumn, row: number): Cell {
  if (text === null) return null;
  const kind = DuckDBTypeId[type.typeId];
  if (kind === 'BOOLEAN') return { type: Boolean, value: text === 'true' };
  if (isNumber(type) && Number.isFinite(Number(text))) {
    const digits = text.replace(/\D/g, '').replace(/^0+|0+$/g, '').length;
    if (kind === 'DOUBLE' || digits <= EXCEL_DIGITS) return { type: Number, value: Number(text) };
  }
  if (/^(DATE|TIMESTAMP)/.test(kind) && EXCEL_DATE.test(text)) {
    if (kind === 'DATE') return { type: Date, value: new Date(text), format: 'yyyy-mm-dd' };
    return { type: Date, value: new Date(text.replace(/Z?$/, 'Z')), format: 'yyyy-mm-dd hh:mm:ss' };
  }
  if (text.length > MAX_TEXT_LENGTH) {
    throw new PintailError(
      `Row ${row}, column "${name}": an xlsx cell holds 32,767 characters at most. Shorten the text, or write CSV.`,
    );
  }
  return { type: String, value: escapeText(text), format: '@' };
}

function escapeText(text: string): string {
  const escapeUnit = (unit: string): string => `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  return text.replace(NEEDS_ESCAPE, (character) => character.split('').map(escapeUnit).join(''));
}
