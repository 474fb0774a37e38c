import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join, resolve } from 'node:path';
import envPaths from 'env-paths';
import { GB } from '../../shared/bytes.ts';
import { messageOf, PintailError } from '../../shared/errors.ts';
import { runIdSchema } from '../../shared/job/request.ts';
import { RunLayout } from '../../shared/protocol/layout.ts';
import { FolderStore } from '../../shared/stores/folder-store.ts';

const KEPT_RUNS = 100;
const KEPT_BYTES = 5 * GB;
const KEPT_MS = 30 * 24 * 60 * 60 * 1000;

/** `local/<run>.json`: which process has the run. Only a run with a lease is ever deleted. */
interface Lease {
  readonly version: 1;
  readonly host: string;
  readonly pid: number;
  readonly at: number;
  /** What the run left behind, once it has ended. */
  readonly bytes: number | null;
}

/** Runs whose rows this process may still read. */
const inUse = new Set<string>();
const unreferenced = new FinalizationRegistry<string>((runId) => inUse.delete(runId));

/** This process does not delete the run until `holder` has been garbage collected. */
export function keepWhileReferenced(runId: string, holder: object): void {
  inUse.add(runId);
  unreferenced.register(holder, runId);
}

export function defaultHome(): string {
  return resolve(process.env.PINTAIL_HOME || envPaths('pintail', { suffix: '' }).cache);
}

/** In the home, so that results are linked into the store and not copied, and spills never go to a RAM disk. */
export function tempFolderOf(home: string, runId: string): string {
  return join(home, 'temp', runId);
}

export function takeLease(home: string, runId: string): void {
  try {
    writeLease(home, runId, null);
  } catch (error) {
    throw new PintailError(`Cannot keep runs in ${home}: ${messageOf(error)}\nSet PINTAIL_HOME to another folder.`);
  }
}

export function isLeased(home: string, runId: string): boolean {
  const lease = readLease(home, runId);
  return lease !== undefined && isHeld(lease);
}

/** A run that did not succeed keeps its scratch data, to be resumed from. */
export async function endLease(home: string, runId: string, { keepScratch }: { keepScratch: boolean }): Promise<void> {
  await remove(tempFolderOf(home, runId));
  if (!keepScratch) await remove(join(home, 'scratch', runId));
  writeLease(home, runId, await bytesOf(home, runId));
}

/** Deletes the runs beyond the newest 100, 5 GB or 30 days, but never `latest` or one that is running. */
export async function pruneRuns(home: string, latest: string): Promise<void> {
  const leases = readdirSync(join(home, 'local'))
    .filter((name) => name.endsWith('.json'))
    .map((name) => name.slice(0, -'.json'.length))
    .flatMap((id) => {
      const lease = runIdSchema.safeParse(id).success ? readLease(home, id) : undefined;
      return lease && !isHeld(lease) ? [{ id, ...lease }] : [];
    })
    .sort((a, b) => b.at - a.at);
  let kept = { runs: 0, bytes: 0 };
  for (const { id, at, bytes } of leases) {
    if (bytes === null) await remove(tempFolderOf(home, id));
    const next = { runs: kept.runs + 1, bytes: kept.bytes + (bytes ?? (await bytesOf(home, id))) };
    if (id === latest || inUse.has(id)) continue;
    if (next.runs < KEPT_RUNS && next.bytes <= KEPT_BYTES && Date.now() - at <= KEPT_MS) kept = next;
    else
      for (const path of [join(RunLayout.index({ home }), id), ...foldersOf(home, id), leasePath(home, id)])
        await remove(path);
  }
}

function isHeld({ host, pid, at, bytes }: Lease): boolean {
  if (bytes !== null) return false;
  // Another machine's processes cannot be seen, as when containers share the home.
  if (host !== hostname()) return Date.now() - at < KEPT_MS / 30;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function readLease(home: string, runId: string): Lease | undefined {
  try {
    const lease = JSON.parse(readFileSync(leasePath(home, runId), 'utf8')) as Lease;
    return lease.version === 1 && Number.isInteger(lease.pid) ? lease : undefined;
  } catch {
    return undefined;
  }
}

function writeLease(home: string, runId: string, bytes: number | null): void {
  const lease: Lease = { version: 1, host: hostname(), pid: process.pid, at: Date.now(), bytes };
  const path = leasePath(home, runId);
  mkdirSync(join(home, 'local'), { recursive: true });
  writeFileSync(`${path}.${process.pid}`, JSON.stringify(lease));
  renameSync(`${path}.${process.pid}`, path);
}

async function bytesOf(home: string, runId: string): Promise<number> {
  let bytes = 0;
  for (const folder of foldersOf(home, runId))
    for await (const { size } of new FolderStore().list(folder)) bytes += size;
  return bytes;
}

const leasePath = (home: string, runId: string): string => join(home, 'local', `${runId}.json`);
const foldersOf = (home: string, runId: string): string[] => [join(home, 'scratch', runId), join(home, 'runs', runId)];
const remove = (path: string): Promise<void> => rm(path, { recursive: true, force: true, maxRetries: 2 });
