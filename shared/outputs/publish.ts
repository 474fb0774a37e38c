import { randomBytes } from 'node:crypto';
import pMap from 'p-map';
import { required } from '../errors.ts';
import type { StagedFile } from '../protocol/output.ts';
import type { Runtime } from '../runtime.ts';
import { quoteName } from '../sql/quote.ts';
import { withSession } from '../sql/session.ts';
import { joinUri } from '../stores/objects.ts';
import type { Store } from '../stores/store.ts';
import {
  begunName,
  COMMIT_LOG_VERSION,
  committedName,
  compareRuns,
  type Entry,
  type Publication,
  pathsOf,
  pendingName,
  readCommitLog,
} from './commit-log.ts';
import { createTableStatement } from './create-table.ts';
import type { FinishedTable } from './output.ts';
import { reconcile, removeFiles } from './reconcile.ts';
import { stageOutput } from './stage.ts';
import { refuseForeignFiles } from './targets.ts';

const COPIES_AT_ONCE = 32;
const TABLES_AT_ONCE = { concurrency: 8 };

interface PublishedRun {
  readonly id: string;
  readonly startedAt: string;
}

/** One attempt's work on one table. */
interface Delivery {
  readonly folder: string;
  readonly staged: readonly StagedFile[];
  readonly publication: Publication;
}

/**
 * Replaces each table's earlier output. Every attempt writes under names of its own, and nothing is deleted until all
 * the tables' files are in place, so it is safe to kill, to repeat, and to run beside any other attempt.
 * It starts reading the folders at once, but writes there only once `allowed` is true.
 */
export async function publishTables(
  runtime: Runtime,
  run: PublishedRun,
  tables: readonly FinishedTable[],
  allowed: boolean | Promise<boolean> = true,
): Promise<void> {
  const { store } = runtime;
  const seen = new Map<string, readonly Entry[]>();
  const check = async (table: FinishedTable): Promise<Delivery[]> => {
    const { folder } = table.target;
    const log = await readCommitLog(store, folder);
    seen.set(folder, log.entries);
    if (log.current && compareRuns({ run: run.id, startedAt: run.startedAt }, log.current) <= 0) return [];
    await refuseForeignFiles(store, folder, log);
    return [await prepare(runtime, run, table)];
  };
  const deliveries = (await pMap(tables, check, TABLES_AT_ONCE)).flat();
  if (!(await allowed)) return;

  await copyIn(store, deliveries);
  const written = new Map<string, Entry[]>();
  await forAll(deliveries, async ({ folder, publication }) => {
    const begun = { name: begunName(publication), committed: false, publication };
    const committed = { name: committedName(publication), committed: true, publication };
    const won = await store.claim(joinUri(folder, committed.name), JSON.stringify(publication));
    written.set(folder, won ? [begun, committed] : [begun]);
  });
  await forAll(tables, ({ target: { folder } }) =>
    reconcile(store, folder, written.get(folder) ?? [], seen.get(folder) ?? []),
  );
}

async function prepare(runtime: Runtime, run: PublishedRun, table: FinishedTable): Promise<Delivery> {
  const { folder, format, partitionBy } = table.target;
  const attempt = randomBytes(6).toString('hex');
  const staged =
    table.files.length > 0
      ? table.files
      : await stageEmptyFile(runtime, table, joinUri(runtime.home, 'scratch', run.id, 'empty', attempt));
  const digits = Math.max(5, String(staged.length - 1).length);
  const files = staged.map(({ subfolder, bytes }, index) => {
    const name = `part-${String(index).padStart(digits, '0')}-${attempt}.${format}`;
    return { path: subfolder ? `${subfolder}/${name}` : name, bytes };
  });
  const publication: Publication = {
    pintail: COMMIT_LOG_VERSION,
    run: run.id,
    startedAt: run.startedAt,
    attempt,
    publishedAt: new Date().toISOString(),
    format,
    rows: table.rows,
    columns: table.columns.map(({ name, type }) => ({ name, type })),
    partitionBy: [...partitionBy],
    createTable: format === 'parquet' ? await createTableStatement(runtime, table) : null,
    files,
  };
  return { folder, staged, publication };
}

function stageEmptyFile(runtime: Runtime, { columns, target }: FinishedTable, folder: string): Promise<StagedFile[]> {
  const nulls = columns.map(({ name, type }) => `CAST(NULL AS ${type}) AS ${quoteName(name)}`);
  const part = { sql: `SELECT ${nulls.join(', ')} WHERE false`, columns };
  return withSession(runtime, (session) => {
    return stageOutput({ store: runtime.store, session }, part, { ...target, partitionBy: [] }, folder);
  });
}

/** On a disk the bytes go to hidden names first, so that readers meet old and new files together only briefly. */
async function copyIn(store: Store, deliveries: readonly Delivery[]): Promise<void> {
  const copies = deliveries.flatMap(({ folder, staged, publication }) =>
    publication.files.map(({ path, bytes }, index) => ({
      bytes,
      from: required(staged[index], path).uri,
      pending: store.localPath(joinUri(folder, pendingName(publication, index))),
      to: joinUri(folder, path),
    })),
  );
  try {
    await forAll(deliveries, ({ folder, publication }) =>
      store.write(joinUri(folder, begunName(publication)), JSON.stringify(publication)),
    );
    await forAll(copies, async ({ from, pending }) => pending && store.copy(from, pending));
    await forAll(copies, ({ from, pending, to, bytes }) => {
      // An attempt that has already won may have removed the pending file, which is no reason to fail the run.
      const copy = (): Promise<void> => store.copy(from, to, bytes);
      return pending ? store.write(to, { file: pending }).catch(copy) : copy();
    });
  } catch (error) {
    await Promise.allSettled(deliveries.map((delivery) => rollBack(store, delivery)));
    throw error;
  }
}

async function rollBack(store: Store, { folder, publication }: Delivery): Promise<void> {
  await removeFiles(store, folder, pathsOf(publication));
  await store.remove([joinUri(folder, begunName(publication))]);
}

/** After a failure it starts nothing new, but waits for what is under way, so that no file lands after the clean-up. */
async function forAll<T>(items: readonly T[], work: (item: T) => Promise<unknown>): Promise<void> {
  const errors: unknown[] = [];
  await pMap(items, async (item) => errors.length > 0 || work(item).catch((error) => errors.push(error)), {
    concurrency: COPIES_AT_ONCE,
  });
  if (errors.length > 0) throw errors[0];
}
