import { type DuckDBType, DuckDBTypeId } from '@duckdb/node-api';
import { messageOf, PintailError } from '../../errors.ts';
import { quoteName, quoteText } from '../../sql/quote.ts';
import type { Session } from '../../sql/session.ts';
import { parquetSelectList } from './parquet.ts';
import { isNumber, jsonValue, selectList, textValue, typedColumns } from './values.ts';

/** The formats that DuckDB writes itself. */
export type CopyFormat = 'parquet' | 'csv' | 'json' | 'jsonl';

export const COPY_OPTIONS: Readonly<Record<CopyFormat, string>> = {
  parquet: 'FORMAT parquet',
  csv: 'FORMAT csv, HEADER true',
  json: 'FORMAT json, ARRAY true',
  jsonl: 'FORMAT json',
};

/** The select list that makes a query's columns fit for a format. */
export async function columnsAs(session: Session, sql: string, format: CopyFormat): Promise<string> {
  if (format === 'parquet') return parquetSelectList(await session.describe(sql));
  return selectList(await typedColumns(session, sql), format === 'csv' ? textValue : jsonValue);
}

/** Writes a query's rows to a new file in the session's folder, and returns its path. */
export async function writeRows(session: Session, sql: string, format: CopyFormat): Promise<string> {
  const file = session.path(`.${format}`);
  const rows = `SELECT ${await columnsAs(session, sql, format)} FROM (${sql})`;
  await session.run(`COPY (${rows}) TO ${quoteText(file)} (${COPY_OPTIONS[format]})`).catch(explainOverflow);
  return file;
}

/**
 * CSV for someone to open in a spreadsheet: text that would be run as a formula gets a leading apostrophe.
 * That changes the data, so published and printed CSV never has it.
 */
export async function writeSpreadsheetCsv(session: Session, sql: string): Promise<string> {
  const columns = (await typedColumns(session, sql)).map(({ name, type }) => {
    const header = /^\s*[=+\-@]|^[\t\r]/.test(name) ? `'${name}` : name;
    return `${inertText(quoteName(name), type)} AS ${quoteName(header)}`;
  });
  return writeRows(session, `SELECT ${columns.join(', ')} FROM (${sql})`, 'csv');
}

function inertText(value: string, type: DuckDBType): string {
  if (isNumber(type) || type.typeId === DuckDBTypeId.BOOLEAN) return value;
  return `regexp_replace(${textValue(value, type)}, '^(\\s*[=+\\-@]|[\\t\\r])', '''\\1')`;
}

export function explainOverflow(error: unknown): never {
  if (!/^Conversion Error.*DECIMAL\(38,0\)/.test(messageOf(error))) throw error;
  throw new PintailError(
    `A whole number has more than the 38 digits that Parquet holds. Cast its column to VARCHAR or DOUBLE.\n${messageOf(error)}`,
  );
}
