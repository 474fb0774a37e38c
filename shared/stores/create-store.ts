import { createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { FolderStore } from './folder-store.ts';
import { isS3Uri } from './s3/uri.ts';
import type { Store } from './store.ts';

/** Local paths and `s3://` URIs in one store. The AWS SDK is loaded when the first `s3://` URI is used. */
export function createStore(): Store {
  const folders = new FolderStore();
  let s3: Promise<Store> | undefined;
  const storeOf = async (uri: string): Promise<Store> => {
    if (!isS3Uri(uri)) return folders;
    s3 ??= import('./s3-store.ts').then(({ S3Store }) => new S3Store());
    return s3;
  };

  return {
    async *list(folder, options) {
      yield* (await storeOf(folder)).list(folder, options);
    },
    async *listLevel(folder, options) {
      yield* (await storeOf(folder)).listLevel(folder, options);
    },
    stat: async (uri, options) => (await storeOf(uri)).stat(uri, options),
    read: async (uri, options) => (await storeOf(uri)).read(uri, options),
    write: async (uri, body) => (await storeOf(uri)).write(uri, body),
    claim: async (uri, body) => (await storeOf(uri)).claim(uri, body),
    async copy(from, to, bytes) {
      const [source, target] = [await storeOf(from), await storeOf(to)];
      await (source === target ? source.copy(from, to, bytes) : copyAcross(source, from, target, to));
    },
    async remove(uris) {
      for (const group of [uris.filter(isS3Uri), uris.filter((uri) => !isS3Uri(uri))]) {
        if (group[0] !== undefined) await (await storeOf(group[0])).remove(group);
      }
    },
    localPath: (uri) => (isS3Uri(uri) ? undefined : folders.localPath(uri)),
  };
}

async function copyAcross(source: Store, from: string, target: Store, to: string): Promise<void> {
  const path = source.localPath(from);
  if (path !== undefined) return target.write(to, { file: path });
  const folder = await mkdtemp(join(tmpdir(), 'pintail-copy-'));
  try {
    const file = join(folder, 'object');
    await pipeline(await source.read(from), createWriteStream(file));
    await target.write(to, { file });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
