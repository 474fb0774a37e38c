import { randomUUID } from 'node:crypto';
import { constants, type Stats, statSync } from 'node:fs';
import { copyFile, link, mkdir, open, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { MB } from '../bytes.ts';
import { ObjectChanged, ObjectMissing } from './errors.ts';
import type { Body, ListOptions, ReadOptions, Store, StoredObject, Subfolder } from './store.ts';

const DRAFT_PREFIX = '.pintail-draft-';

/** The local file system as a store. URIs are absolute paths. */
export class FolderStore implements Store {
  async *list(
    folder: string,
    { prefix = '', subfolders }: Parameters<Store['list']>[1] = {},
  ): AsyncIterable<StoredObject> {
    if (!subfolders) yield* walk(folder, [], prefix);
    for (const name of subfolders ?? []) yield* walk(join(folder, name), []);
  }

  async *listLevel(folder: string, { prefix = '' }: ListOptions = {}): AsyncIterable<StoredObject | Subfolder> {
    for (const { name, stats } of await readFolder(folder, prefix)) {
      if (stats?.isFile()) yield describe(join(folder, name), stats);
      else if (stats?.isDirectory()) yield { name };
    }
  }

  async stat(uri: string): Promise<StoredObject | undefined> {
    const stats = await stat(uri).catch(whenMissing(undefined));
    return stats?.isFile() ? describe(uri, stats) : undefined;
  }

  async read(uri: string, { range, version }: ReadOptions = {}): Promise<Readable> {
    const file = await open(uri).catch(whenMissing(undefined));
    if (!file) throw new ObjectMissing(uri);
    const found = describe(uri, await file.stat());
    const { start, end } = range ?? { start: 0, end: found.size };
    const changed = version !== undefined && found.version !== version;
    if (!changed && start < end) {
      return file.createReadStream({ start, end: end - 1, highWaterMark: Math.min(MB, end - start) });
    }
    await file.close();
    if (changed) throw new ObjectChanged(uri);
    return Readable.from([]);
  }

  async write(uri: string, body: Body): Promise<void> {
    await withDraft(uri, async (draft) => {
      if (typeof body === 'string' || body instanceof Uint8Array) await writeFile(draft, body);
      else await link(body.file, draft).catch(() => copyFile(body.file, draft));
      await rename(draft, uri);
    });
  }

  claim(uri: string, body: string): Promise<boolean> {
    return withDraft(uri, async (draft) => {
      await writeFile(draft, body);
      try {
        // Unlike a rename, a link never replaces its target; unlike an exclusive open, it shows no partial content.
        await link(draft, uri);
        return true;
      } catch (error) {
        if (codeOf(error) === 'EEXIST') return false;
        throw error;
      }
    });
  }

  async copy(from: string, to: string): Promise<void> {
    await withDraft(to, async (draft) => {
      await copyFile(from, draft, constants.COPYFILE_FICLONE);
      await rename(draft, to);
    });
  }

  async remove(uris: readonly string[]): Promise<void> {
    await Promise.all(uris.map((uri) => rm(uri, { force: true })));
  }

  localPath(uri: string): string | undefined {
    return uri;
  }
}

async function readFolder(folder: string, prefix: string): Promise<{ name: string; stats: Stats | undefined }[]> {
  const names = await readdir(folder).catch(whenMissing([]));
  // Thousands of trips through the thread pool take several times as long as the calls themselves.
  return names
    .filter((name) => name.startsWith(prefix) && !name.startsWith(DRAFT_PREFIX))
    .map((name) => ({ name, stats: statSync(join(folder, name), { throwIfNoEntry: false }) }));
}

async function* walk(folder: string, ancestors: readonly number[], prefix = ''): AsyncIterable<StoredObject> {
  for (const { name, stats } of await readFolder(folder, prefix)) {
    const path = join(folder, name);
    if (stats?.isFile()) yield describe(path, stats);
    // A symbolic link may lead back to a folder that is being walked.
    else if (stats?.isDirectory() && !ancestors.includes(stats.ino)) yield* walk(path, [...ancestors, stats.ino]);
  }
}

async function withDraft<T>(uri: string, use: (draft: string) => Promise<T>): Promise<T> {
  await mkdir(dirname(uri), { recursive: true });
  const draft = join(dirname(uri), DRAFT_PREFIX + randomUUID());
  try {
    return await use(draft);
  } finally {
    await rm(draft, { force: true });
  }
}

function describe(uri: string, stats: Stats): StoredObject {
  return { uri, size: stats.size, version: versionOf(stats) };
}

/** A program can rewrite a file and put its modification time back, as `cp -p` does. None can put back its change time. */
export function versionOf(stats: Stats): string {
  return `${stats.ino}-${stats.size}-${stats.mtimeMs}@${stats.ctimeMs}`;
}

/** For files that are linked into other places, which moves their change time and not their content. */
export function withoutChangeTime(version: string): string {
  return version.replace(/@.*/, '');
}

function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

function whenMissing<T>(value: T): (error: unknown) => T {
  return (error) => {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return value;
    throw error;
  };
}
