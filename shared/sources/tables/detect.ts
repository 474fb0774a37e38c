import type { Listing } from '../listing/list.ts';
import { DELTA_MARK, ICEBERG_MARK } from '../listing/names.ts';
import { PAGE, take } from '../listing/walk.ts';
import type { Snapshot, TableContext } from './table.ts';

export interface TableLocation {
  readonly kind: 'delta' | 'iceberg';
  readonly root: string;
  /** Iceberg: the metadata file, if a catalog or the user names it. */
  readonly metadata?: string;
}

/** The table that a URI names, if it is a table's folder or an Iceberg metadata file. */
export async function detectTable({ tree, objects, folders, isFile }: Listing): Promise<TableLocation | undefined> {
  const { store, root, glob, unsigned } = tree;
  if (isFile) {
    const [metadata, folder] = /^(.*)\/metadata\/[^/]+\.metadata\.json(\.gz)?$/.exec(objects[0]?.uri ?? '') ?? [];
    return folder === undefined ? undefined : { kind: 'iceberg', root: folder, metadata };
  }
  if (glob !== undefined) return undefined;
  const isMarked = (mark: RegExp, found = objects): boolean =>
    found.some(({ uri }) => uri.slice(root.length).search(mark) === 0);
  // A table may keep both logs, and then Delta's is the original.
  if (isMarked(DELTA_MARK)) return { kind: 'delta', root };
  if (isMarked(ICEBERG_MARK)) return { kind: 'iceberg', root };
  if (!folders.includes(`${root}/metadata/`)) return undefined;
  // Manifests have random names, so thousands may come before the first mark.
  const metadata = await take(store.list(`${root}/metadata`, { unsigned }), PAGE);
  return isMarked(ICEBERG_MARK, metadata) || metadata.some(({ uri }) => /-m\d+\.avro$/.test(uri))
    ? { kind: 'iceberg', root }
    : undefined;
}

export async function readSnapshot(
  context: Omit<TableContext, 'root'>,
  { kind, root, metadata }: TableLocation,
): Promise<Snapshot> {
  return kind === 'delta'
    ? (await import('./delta/snapshot.ts')).readDelta({ ...context, root })
    : (await import('./iceberg/snapshot.ts')).readIceberg({ ...context, root }, metadata);
}
