import { PintailError } from '../../errors.ts';
import type { StoredObject } from '../../stores/store.ts';
import { MAX_OBJECTS } from '../limits.ts';
import { committedFiles } from './committed.ts';
import { filesOf, type ListedObject, type Listing, markersOf } from './list.ts';
import { DELTA_MARK, HUDI_MARK, ICEBERG_MARK } from './names.ts';
import { withoutSidecars } from './sidecars.ts';
import { TooManyFiles } from './walk.ts';

export interface DataFiles {
  readonly files: readonly ListedObject[];
  /** Say what was left out. */
  readonly notes: readonly string[];
}

const TABLE_MARKS = [
  ['a Delta Lake', DELTA_MARK],
  ['an Iceberg', ICEBERG_MARK],
  ['a Hudi', HUDI_MARK],
] as const;

/** The files of a listing that hold the input's rows. */
export async function dataFiles(listing: Listing): Promise<DataFiles> {
  const { tree, isFile, isWhole = false } = listing;
  const named = filesOf(listing);
  if (isFile) return { files: named, notes: [] };
  if (named.length > MAX_OBJECTS) throw new TooManyFiles(tree.root);
  const data = await withoutSidecars(tree, named);
  const files = await committedFiles(tree, data, markersOf(listing), isWhole);
  return {
    files,
    notes: [...leftOut(named, data, 'not data'), ...leftOut(data, files, 'never committed, or replaced since')],
  };
}

function leftOut(before: readonly StoredObject[], after: readonly StoredObject[], why: string): string[] {
  if (before.length === after.length) return [];
  const first = before.find((file, index) => file !== after[index]);
  const others = before.length - after.length - 1;
  return [`left out as ${why}: ${first?.uri}${others > 0 ? ` and ${others} more` : ''}`];
}

/** A table's folder keeps files that the table no longer holds, so they must not be read as plain files. */
export function refuseTables(listing: Listing, files: readonly StoredObject[]): void {
  const tables = new Map<string, (typeof TABLE_MARKS)[number]>();
  for (const { path } of markersOf(listing)) {
    for (const kind of TABLE_MARKS) {
      const at = path.search(kind[1]);
      if (at >= 0) tables.set(at === 0 ? listing.tree.root : `${listing.tree.root}/${path.slice(0, at)}`, kind);
    }
  }
  for (const [folder, [kind, mark]] of [...tables].sort()) {
    if (!files.some(({ uri }) => uri.startsWith(`${folder}/`))) continue;
    throw new PintailError(
      mark === HUDI_MARK
        ? `${folder} holds the files of ${kind} table, which is not supported: they include old versions of its rows.`
        : `${folder} is ${kind} table, so not all of its files count. Give just that folder as an input of its own.`,
    );
  }
}
