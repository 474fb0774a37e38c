import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, realpath, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { DuckDBConnection, DuckDBScalarFunction } from '@duckdb/node-api';
import type { Limits } from '../limits.ts';
import type { Column } from './column.ts';
import { release, takeIdle } from './idle-instances.ts';
import { openInstance, returnInstance } from './open-instances.ts';
import { quoteList, quoteText } from './quote.ts';

/** DuckDB's limit leaves out Node, the transfer buffers and some of DuckDB's own allocations. */
const DUCKDB_SHARE_OF_MEMORY = 0.6;

/** An empty in-memory DuckDB that nothing else is using, and a scratch folder that is gone when the work ends. */
export class Session {
  readonly connection: DuckDBConnection;
  readonly folder: string;
  #files = 0;
  #hasFunctions = false;
  #sealed: boolean;

  constructor(connection: DuckDBConnection, folder: string, sealed = false) {
    this.connection = connection;
    this.folder = folder;
    this.#sealed = sealed;
  }

  async run(sql: string): Promise<void> {
    await this.connection.run(sql);
  }

  /** For small results only. Values are as JSON has them: 64-bit integers, decimals and dates are strings. */
  async rows<Row>(sql: string): Promise<Row[]> {
    return (await this.connection.runAndReadAll(sql)).getRowObjectsJson() as Row[];
  }

  /** Binds a query without running it. */
  async describe(sql: string): Promise<Column[]> {
    const rows = await this.rows<{ column_name: string; column_type: string }>(`DESCRIBE ${sql}`);
    return rows.map((row) => ({ name: row.column_name, type: row.column_type }));
  }

  /** A new path in the scratch folder. */
  path(ending = ''): string {
    return join(this.folder, `${this.#files++}${ending}`);
  }

  /** No tables, spilled files or functions of a job, which an open instance would keep alive. */
  async holdsNothing(): Promise<boolean> {
    if (this.#hasFunctions || existsSync(join(this.folder, 'spill'))) return false;
    return (await this.rows('SELECT 1 FROM duckdb_tables() LIMIT 1')).length === 0;
  }

  addFunction(scalar: DuckDBScalarFunction): void {
    this.#hasFunctions = true;
    this.connection.registerScalarFunction(scalar);
  }

  /** From here on, SQL can touch only the scratch folder and these files, and cannot change a setting. The first seal stands. */
  async seal(files: readonly string[] = []): Promise<void> {
    if (this.#sealed) return;
    this.#sealed = true;
    await this.run(`
      SET allowed_directories = ${quoteList([this.folder])};
      SET allowed_paths = ${quoteList(files)};
      SET enable_external_access = false;
      SET lock_configuration = true`);
  }
}

/** A session for the parser alone. It has no folder and must leave nothing behind, since its DuckDB is used again. */
export async function withParser<T>(use: (session: Session) => Promise<T>): Promise<T> {
  const instance = await openInstance();
  const connection = await instance.connect();
  try {
    return await use(new Session(connection, ''));
  } finally {
    connection.closeSync();
    returnInstance(instance);
  }
}

interface SessionOptions {
  readonly tempFolder: string;
  readonly limits: Limits;
  readonly signal?: AbortSignal;
  /** Joins on an inequality by sorting, however few the rows. */
  readonly mergeJoins?: boolean;
}

/**
 * With `sealedTo`, the session is sealed to those files from the start, and may get the DuckDB of an earlier one that
 * was. It must then leave nothing in the catalog but tables and functions, which are noticed.
 */
export async function withSession<T>(
  { tempFolder, limits, signal, mergeJoins }: SessionOptions,
  use: (session: Session) => Promise<T>,
  sealedTo?: readonly string[],
): Promise<T> {
  signal?.throwIfAborted();
  const settings = sealedTo && JSON.stringify([tempFolder, limits, sealedTo, mergeJoins]);
  const used = settings === undefined ? undefined : takeIdle(settings);
  await mkdir(used?.folder ?? tempFolder, { recursive: true, mode: used && 0o700 });
  const folder = used?.folder ?? (await realpath(await mkdtemp(join(tempFolder, 'pintail-'))));
  let duckdb = used?.duckdb;
  let connection: DuckDBConnection | undefined;
  let holdsNothing = false;
  // An interrupt reaches only the statement that is running, so it is repeated until the work gives up.
  const watch = signal && setInterval(() => signal.aborted && connection?.interrupt(), 50);
  try {
    duckdb ??= await openInstance();
    connection = await duckdb.connect();
    const session = new Session(connection, folder, used !== undefined);
    if (!used) await configure(session, { limits, mergeJoins }, sealedTo);
    const result = await use(session);
    holdsNothing = await session.holdsNothing();
    return result;
  } finally {
    clearInterval(watch);
    connection?.closeSync();
    // The folder goes first, since the instance's next session makes it again.
    await rm(folder, { recursive: true, force: true }).finally(() => {
      if (duckdb) release({ duckdb, folder, settings }, holdsNothing, limits);
    });
  }
}

async function configure(
  session: Session,
  { limits, mergeJoins }: Pick<SessionOptions, 'limits' | 'mergeJoins'>,
  sealedTo: readonly string[] | undefined,
): Promise<void> {
  await session.run(`
    SET memory_limit = '${Math.floor(limits.memoryBytes * DUCKDB_SHARE_OF_MEMORY)}B';
    SET temp_directory = ${quoteText(join(session.folder, 'spill'))};
    SET max_temp_directory_size = '${limits.diskBytes}B';
    -- A laptop's zone and calendar must not change the answer.
    SET GLOBAL TimeZone = 'UTC';
    SET GLOBAL Calendar = 'gregorian';
    -- A partitioned COPY that flushes more than once writes each flush's last rows at the end of the file, out of order.
    -- With one flush each partition is written in one go, so one open file is enough.
    SET GLOBAL partitioned_write_flush_threshold = ${Number.MAX_SAFE_INTEGER};
    SET GLOBAL partitioned_write_max_open_files = 1`);
  if (mergeJoins) await session.run('SET GLOBAL nested_loop_join_threshold = 0');
  if (!sealedTo) return;
  // The next session's files will have the same paths as this one's.
  await session.run('SET enable_external_file_cache = false');
  await session.seal(sealedTo);
}
