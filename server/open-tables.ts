import pLimit from 'p-limit';
import { openTable } from '../client/open-table.ts';
import { GB } from '../shared/bytes.ts';
import type { TableRecord } from '../shared/protocol/record.ts';
import type { Runtime } from '../shared/runtime.ts';
import type { Session } from '../shared/sql/session.ts';

const MAX_OPEN = 6;
/** Lower than a task's limit, since several tables stay open. Past it, a table spills to disk. */
const MAX_MEMORY_BYTES = 2 * GB;
const IDLE_MS = 5 * 60 * 1000;

type Use<T> = (session: Session, sql: string) => Promise<T>;

interface SharedTable {
  /** Runs after the uses before it, since a session takes one query at a time. */
  use<T>(use: Use<T>): Promise<T>;
  /** Waits for queries in progress. */
  close(): Promise<void>;
}

/** Keeps the tables last looked at open, so that a deployed run's rows are fetched once and not for each page. */
export class OpenTables {
  readonly #runtime: Runtime;
  /** Least recently used first. */
  readonly #open = new Map<string, { table: SharedTable; idle: NodeJS.Timeout }>();

  constructor(runtime: Runtime) {
    const memoryBytes = Math.min(runtime.limits.memoryBytes, MAX_MEMORY_BYTES);
    this.#runtime = { ...runtime, limits: { ...runtime.limits, memoryBytes } };
  }

  /** As `withTable`, but the session outlives the call. */
  async use<T>(record: TableRecord, use: Use<T>): Promise<T> {
    const key = JSON.stringify([record.name, record.rows, record.columns, record.parts]);
    const entry = this.#open.get(key) ?? {
      table: open(this.#runtime, record, () => this.#close(key)),
      idle: setTimeout(() => this.#close(key), IDLE_MS).unref(),
    };
    entry.idle.refresh();
    this.#open.delete(key);
    this.#open.set(key, entry);
    for (const stale of [...this.#open.keys()].slice(0, -MAX_OPEN)) void this.#close(stale);
    return entry.table.use(use);
  }

  async close(): Promise<void> {
    await Promise.all([...this.#open.keys()].map((key) => this.#close(key)));
  }

  async #close(key: string): Promise<void> {
    const entry = this.#open.get(key);
    this.#open.delete(key);
    clearTimeout(entry?.idle);
    await entry?.table.close();
  }
}

function open(runtime: Runtime, record: TableRecord, onFailure: () => void): SharedTable {
  const inTurn = pLimit(1);
  const opened = openTable(runtime, record);
  opened.catch(onFailure);
  return {
    use: (use) => inTurn(() => opened.then(({ session, sql }) => use(session, sql))),
    close: () => inTurn(() => opened.then(({ close }) => close()).catch(() => {})),
  };
}
