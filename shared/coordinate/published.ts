/** Remembers what a table's folder held just after it was published, so that the same rows are not published again. */

import { markUsed, readEntry, writeEntry } from '../cache/entries.ts';
import { type Home, keyOf } from '../cache/layout.ts';
import { readPublication, SUCCESS } from '../outputs/commit-log.ts';
import type { OutputTarget } from '../protocol/output.ts';
import type { Manifest } from '../protocol/task.ts';
import { joinUri, listAll } from '../stores/objects.ts';

export interface TableOutput {
  readonly target: OutputTarget;
  /** Of the tasks that wrote its rows, in order. */
  readonly manifests: readonly Manifest[];
}

interface Receipt {
  readonly run: string;
  readonly rows: string;
  readonly listing: string;
}

/** Whether another run has published the output of these very tasks, and nobody has touched a file in the folder since. */
export async function isPublished(home: Home, run: string, table: TableOutput): Promise<boolean> {
  if (!table.manifests.every(({ record }) => record.reused)) return false;
  const key = receiptKey(table);
  const [receipt, listing] = await Promise.all([readEntry<Receipt>(home, key), listingOf(home, table)]);
  if (receipt?.rows !== rowsOf(table) || receipt.listing !== listing || receipt.run === run) return false;
  await markUsed(home, key);
  return true;
}

export async function savePublished(home: Home, run: string, table: TableOutput): Promise<void> {
  if (!table.manifests.every(({ cacheKey }) => cacheKey)) return;
  try {
    // List first. If `_SUCCESS` names this run afterwards, no newer run had replaced the files that were listed.
    const listing = await listingOf(home, table);
    const current = await readPublication(home.store, joinUri(table.target.folder, SUCCESS));
    if (current?.run === run) await writeEntry<Receipt>(home, receiptKey(table), { run, rows: rowsOf(table), listing });
  } catch {
    // The next run will publish again.
  }
}

function receiptKey({ target }: TableOutput): string {
  return keyOf(['published', target.folder]);
}

function rowsOf({ target, manifests }: TableOutput): string {
  return keyOf([target, manifests.map(({ cacheKey, attempt }) => [cacheKey, attempt])]);
}

async function listingOf({ store }: Home, { target }: TableOutput): Promise<string> {
  return keyOf((await listAll(store, target.folder)).map(({ uri, version }) => `${uri} ${version}`).sort());
}
