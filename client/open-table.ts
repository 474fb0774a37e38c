import { UsageError } from '../shared/errors.ts';
import type { RunRecord, TableRecord } from '../shared/protocol/record.ts';
import { withTable } from '../shared/runs/results.ts';
import type { Runtime } from '../shared/runtime.ts';
import { sameName } from '../shared/sql/names.ts';
import type { Session } from '../shared/sql/session.ts';

export interface OpenTable {
  readonly session: Session;
  /** A query for the table's rows, in order. */
  readonly sql: string;
  close(): Promise<void>;
}

/** As `withTable`, for a caller whose work does not fit in one callback. */
export function openTable(runtime: Runtime, table: TableRecord): Promise<OpenTable> {
  return new Promise((resolve, reject) => {
    const closed: Promise<void> = withTable(runtime, table, (session, sql) => {
      return new Promise<void>((release) => {
        const close = (): Promise<void> => {
          release();
          return closed;
        };
        resolve({ session, sql, close });
      });
    }).catch(reject);
  });
}

/** The complete table of that name. The name may be left out if the run has only one table. */
export function findTable({ id, tables }: RunRecord, name: string | undefined): TableRecord {
  const complete = tables.filter(({ rows }) => rows !== null);
  const [table, other] = complete.filter((each) => name === undefined || sameName(each.name, name));
  if (table && !other) return table;
  const names = complete.map((each) => each.name).join(', ') || 'none';
  throw new UsageError(
    name === undefined
      ? `Name one of the tables of run ${id}. It has: ${names}.`
      : `Run ${id} has no complete table "${name}". It has: ${names}.`,
  );
}
