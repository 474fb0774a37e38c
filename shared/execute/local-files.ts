import type { Share, Task } from '../protocol/task.ts';
import { literalPath } from '../sources/paths.ts';
import type { Store } from '../stores/store.ts';

/**
 * The files that a task's SQL may read in place, so that its DuckDB can be sealed from the start and shared with the
 * tasks after it. On S3 there are none. Undefined for a task that needs an instance of its own.
 */
export function localFilesOf(store: Store, { stage, shares }: Task): string[] | undefined {
  const parts = shares.flatMap((share) => ('splits' in share ? share.splits.flatMap((split) => split.parts) : []));
  // The macros that stop the clock would stay in the catalog, and delete files are read in place too.
  if (stage.readsClock || parts.some(({ deletes }) => deletes?.length)) return undefined;
  const paths = shares.flatMap(parquetFilesOf).flatMap(({ uri }) => store.localPath(uri) ?? []);
  return [...new Set(paths.flatMap((path) => [path, literalPath(path)]))];
}

function parquetFilesOf(share: Share): readonly { readonly uri: string }[] {
  if ('pieces' in share) return share.pieces.filter(({ whole }) => whole);
  return share.splits.flatMap(({ reader, parts }) => (reader.format === 'parquet' ? parts : []));
}
