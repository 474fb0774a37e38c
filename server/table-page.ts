import { UsageError } from '../shared/errors.ts';
import { isNumberType } from '../shared/job/charts/check.ts';
import { textValue, typedColumns } from '../shared/outputs/formats/values.ts';
import type { TableRecord } from '../shared/protocol/record.ts';
import { quoteName } from '../shared/sql/quote.ts';
import type { Session } from '../shared/sql/session.ts';
import type { TablePage } from './api.ts';

const MAX_CELL_LENGTH = 2000;

/** Up to here DuckDB finds a page in one pass with little memory. Past it, sorting once costs less. */
const DEEP_ROWS = 20_000;

/** The query whose rows each session's `pintail_sorted` holds. */
const sortedIn = new WeakMap<Session, string>();

export interface Order {
  readonly sort?: string;
  readonly descending?: boolean;
}

export interface PageRequest extends Order {
  readonly offset: number;
  readonly limit: number;
}

export async function readPage(
  session: Session,
  sql: string,
  table: TableRecord,
  request: PageRequest,
): Promise<TablePage> {
  const { offset, limit } = request;
  const ordered = inOrder(sql, table, request);
  let page = `SELECT * FROM (${numbered(ordered, table)})`;
  if (offset < DEEP_ROWS) page = `${page} LIMIT ${limit} OFFSET ${offset}`;
  else {
    if (sortedIn.get(session) !== page) await session.run(`CREATE OR REPLACE TABLE pintail_sorted AS ${page}`);
    sortedIn.set(session, page);
    page = `SELECT * FROM pintail_sorted WHERE rowid >= ${offset} AND rowid < ${offset + limit}`;
  }
  const cells = (await typedColumns(session, page)).map(({ name, type }) => {
    return `left(${textValue(quoteName(name), type)}, ${MAX_CELL_LENGTH + 1})`;
  });
  const rows = (await session.connection.runAndReadAll(`SELECT ${cells.join(', ')} FROM (${page})`)).getRows();
  return {
    name: table.name,
    columns: table.columns.map(({ name, type }) => ({ name, type, numeric: isNumberType(type) })),
    rows: (rows as (string | null)[][]).map((row) => row.map(shorten)),
    offset,
    total: table.rows ?? 0,
  };
}

/** Ties keep the table's own order, or a row could be on two pages and another on none. */
export function inOrder(sql: string, { name, columns }: TableRecord, { sort, descending }: Order): string {
  if (sort === undefined) return sql;
  if (!columns.some((column) => column.name === sort)) throw new UsageError(`Table ${name} has no column "${sort}".`);
  const key = `${quoteName(sort)} ${descending ? 'DESC' : 'ASC'} NULLS LAST`;
  return `SELECT * FROM (${sql}) ORDER BY ${key}, row_number() OVER ()`;
}

/** Renames the columns, so that none can hide `rowid`. */
function numbered(sql: string, { columns }: TableRecord): string {
  return `SELECT * FROM (${sql}) AS named(${columns.map((_, index) => `c${index}`).join(', ')})`;
}

function shorten(text: string | null): string | null {
  if (text === null || text.length <= MAX_CELL_LENGTH) return text;
  const characters = [...text];
  return characters.length > MAX_CELL_LENGTH ? `${characters.slice(0, MAX_CELL_LENGTH).join('')}…` : text;
}
