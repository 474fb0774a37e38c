import { PintailError } from '../../errors.ts';
import type { SourceSpec } from '../../job/source-spec.ts';
import { COMPRESSED_EXTENSION } from '../bytes/signatures.ts';
import { matcher } from './glob.ts';
import type { ListedObject } from './list.ts';

/** The objects that a name or glob picks: at the top of the folder, or failing that at any depth. */
export function pickTable<T extends ListedObject>(objects: readonly T[], file: string): T[] {
  const matches = matcher(file);
  const named = (path: string): boolean => path === file || matches(path);
  const bare = (path: string): string => path.replace(COMPRESSED_EXTENSION, '');
  const plain = new Set(objects.map((object) => object.uri));
  // Unpacking often leaves races.csv beside races.csv.gz, and they are one table, not two halves of it.
  const distinct = objects.filter(({ uri, path }) => named(path) || bare(uri) === uri || !plain.has(bare(uri)));
  const direct = distinct.filter(({ path }) => named(path) || named(bare(path)));
  if (direct.length > 0) return direct;
  return distinct.filter(({ path }) => named(bare(path.slice(path.lastIndexOf('/') + 1))));
}

export function noSuchTable(spec: SourceSpec, file: string): PintailError {
  return new PintailError(`Input "${spec.name}": there is no ${file} in ${spec.uris.join(', ')}.`);
}
