import pMap from 'p-map';
import type { SourceSpec } from '../../job/source-spec.ts';
import type { Options } from '../../protocol/reader.ts';
import type { Part } from '../../protocol/source.ts';
import type { Store } from '../../stores/store.ts';
import { ObjectReader } from '../bytes/objects.ts';
import type { ListedObject } from './list.ts';
import { noSuchTable, pickTable } from './pick.ts';

const ARCHIVES_AT_ONCE = 16;

/** Applies the option `file`. A zip is opened here only if its members must be told apart, by `file` or `filename`. */
export async function pickParts(
  store: Store,
  spec: SourceSpec,
  options: Options,
  listed: ListedObject[],
): Promise<Part[]> {
  const file = spec.file ?? options.file;
  const open = async (object: ListedObject): Promise<(ListedObject & Part)[]> => {
    if (!/\.zip$/i.test(object.uri) || object.size === 0) return [object];
    const { unzip } = await import('../bytes/zip.ts');
    const reader = new ObjectReader(store, { options }, object);
    const members = [];
    for await (const { member } of unzip(object.uri, object.size, (range) => reader.stream(range))) {
      members.push({ ...object, path: `${object.path}/${member}`, member });
    }
    return members;
  };
  const openAll = async (objects: readonly ListedObject[]): Promise<(ListedObject & Part)[]> =>
    (await pMap(objects, open, { concurrency: ARCHIVES_AT_ONCE })).flat();

  let parts: (ListedObject & Part)[] = listed;
  if (file !== undefined) {
    const picked = pickTable(listed, file);
    parts = picked.length > 0 ? picked : pickTable(await openAll(listed), file);
    if (parts.length === 0) throw noSuchTable(spec, file);
  }
  if (options.filename !== undefined && !parts.some(({ member }) => member)) parts = await openAll(parts);
  return parts.map(({ uri, size, version, member }) => ({ uri, size, version, member }));
}
