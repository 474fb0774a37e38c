import type { StoredObject } from '../stores/store.ts';
import type { Scan, Source, SourceContext, Split } from './source.ts';

export async function splitSource(
  _context: SourceContext,
  source: Source,
  _scan: Scan,
  splitSize: number,
): Promise<Split[]> {
  const { objects, reader } = source as Source & { objects: StoredObject[]; reader: string };
  const fresh = () => ({ bytes: 0, files: [] as string[], reader, columns: source.columns });
  let last = fresh();
  const splits = [last];
  for (const object of objects) {
    const bytes = object.size * (object.uri.endsWith('.gz') ? 8 : 1);
    if (last.bytes > 0 && last.bytes + bytes > splitSize) {
      last = fresh();
      splits.push(last);
    }
    last.bytes += bytes;
    last.files.push(object.uri);
  }
  return splits;
}
