import { ListObjectsV2Command, type ListObjectsV2CommandInput } from '@aws-sdk/client-s3';
import { AccessDenied } from '../errors.ts';
import type { ListOptions, Store, StoredObject, Subfolder } from '../store.ts';
import type { Clients } from './clients.ts';
import { versionOf } from './read.ts';
import { decodeKey, parseS3Uri } from './uri.ts';

type Entry = { readonly path: string; readonly object?: StoredObject };

export async function* listObjects(
  clients: Clients,
  folder: string,
  options: Parameters<Store['list']>[1] = {},
): AsyncIterable<StoredObject> {
  const wanted = options.subfolders && new Set(options.subfolders.map((name) => `${name}/`));
  const sorted = [...(wanted ?? [])].sort(inKeyOrder);
  const [first = '', last = ''] = [sorted[0], sorted.at(-1)];
  if (wanted?.size === 0) return;
  const prefix = wanted ? commonPrefix(first, last) : options.prefix;
  for await (const { path, object } of entries(clients, folder, {
    ...options,
    prefix,
    after: first || options.after,
  })) {
    const isWanted = !wanted || wanted.has(path.slice(0, path.indexOf('/') + 1));
    if (isWanted && object) yield object;
    if (!isWanted && inKeyOrder(path, last) > 0) return;
  }
}

export async function* listLevel(
  clients: Clients,
  folder: string,
  options: ListOptions = {},
): AsyncIterable<StoredObject | Subfolder> {
  for await (const { path, object } of entries(clients, folder, options, { Delimiter: '/' })) {
    if (object) yield object;
    else yield { name: path.slice(0, -1) };
  }
}

/** Whether a listing shows that a key is no object. A grant for `raw/*` allows one of `raw/`, but not of `raw`. */
export async function listsAsMissing(clients: Clients, uri: string, unsigned: boolean | undefined): Promise<boolean> {
  const { Bucket, Key } = parseS3Uri(uri);
  const firstKey = async (Prefix: string): Promise<string | undefined> => {
    const command = new ListObjectsV2Command({ Bucket, Prefix, MaxKeys: 1, EncodingType: 'url' });
    const page = await clients.call({ uri, access: 'read', unsigned }, (s3) => s3.send(command));
    const key = page.Contents?.[0]?.Key;
    return key && page.EncodingType === 'url' ? decodeKey(key) : key;
  };
  try {
    return (await firstKey(Key)) !== Key;
  } catch (error) {
    if (!(error instanceof AccessDenied)) throw error;
    return (await firstKey(`${Key}/`)) !== undefined;
  }
}

/** Keys and common prefixes, as paths below the folder. */
async function* entries(
  clients: Clients,
  folder: string,
  { prefix = '', after, unsigned }: ListOptions,
  more: Partial<ListObjectsV2CommandInput> = {},
): AsyncIterable<Entry> {
  const { Bucket, Key } = parseS3Uri(folder);
  const base = Key === '' || Key.endsWith('/') ? Key : `${Key}/`;
  const range = { Bucket, Prefix: base + prefix, StartAfter: after ? base + after : undefined, ...more };
  let ContinuationToken: string | undefined;
  do {
    // XML cannot carry every character that a key may hold.
    const command = new ListObjectsV2Command({ ...range, ContinuationToken, EncodingType: 'url' });
    const page = await clients.call({ uri: folder, access: 'read', unsigned }, (s3) => s3.send(command));
    const decode = (key = ''): string => (page.EncodingType === 'url' ? decodeKey(key) : key);
    for (const { Prefix } of page.CommonPrefixes ?? []) yield { path: decode(Prefix).slice(base.length) };
    for (const { Key: listed, Size: size = 0, ETag } of page.Contents ?? []) {
      const key = decode(listed);
      // The console makes an empty object for each folder.
      if (key.endsWith('/')) continue;
      yield { path: key.slice(base.length), object: { uri: `s3://${Bucket}/${key}`, size, version: versionOf(ETag) } };
    }
    ContinuationToken = page.NextContinuationToken;
  } while (ContinuationToken);
}

/** S3 orders keys by their UTF-8 bytes, and JavaScript by UTF-16 units. */
function inKeyOrder(a: string, b: string): number {
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}

function commonPrefix(a: string, b: string): string {
  const [ours, theirs] = [[...a], [...b]];
  const differs = ours.findIndex((character, index) => character !== theirs[index]);
  return differs < 0 ? a : ours.slice(0, differs).join('');
}
