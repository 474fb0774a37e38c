import { randomUUID } from 'node:crypto';
import {
  closeSync,
  constants,
  createReadStream,
  existsSync,
  fstatSync,
  linkSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  type Stats,
  statSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { copyFile, link, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { KB, MB } from '../bytes.ts';
import { ObjectChanged, ObjectMissing } from './errors.ts';
import type { Body, ListOptions, ReadOptions, Store, StoredObject, Subfolder } from './store.ts';

const DRAFT_PREFIX = '.pintail-draft-';

const MAX_BLOCKING_READ_BYTES = 256 * KB;

/**
 * The local file system as a store. URIs are absolute paths. Small operations block, because a trip through Node's
 * thread pool takes longer than they do, and may have to wait there behind DuckDB's queries.
 */
export class FolderStore implements Store {
  async *list(
    folder: string,
    { prefix = '', subfolders }: Parameters<Store['list']>[1] = {},
  ): AsyncIterable<StoredObject> {
    if (!subfolders) yield* walk(folder, [], prefix);
    for (const name of subfolders ?? []) yield* walk(join(folder, name), []);
  }

  async *listLevel(folder: string, { prefix = '' }: ListOptions = {}): AsyncIterable<StoredObject | Subfolder> {
    for (const { name, stats } of readFolder(folder, prefix)) {
      if (stats?.isFile()) yield describe(join(folder, name), stats);
      else if (stats?.isDirectory()) yield { name };
    }
  }

  async stat(uri: string): Promise<StoredObject | undefined> {
    const stats = unlessMissing(() => statSync(uri, { throwIfNoEntry: false }));
    return stats?.isFile() ? describe(uri, stats) : undefined;
  }

  async read(uri: string, { range, version }: ReadOptions = {}): Promise<Readable> {
    const fd = unlessMissing(() => openSync(uri, 'r'));
    if (fd === undefined) throw new ObjectMissing(uri);
    const found = describe(uri, fstatSync(fd));
    const { start, end } = range ?? { start: 0, end: found.size };
    const changed = version !== undefined && found.version !== version;
    if (!changed && end - start > MAX_BLOCKING_READ_BYTES) {
      return createReadStream(uri, { fd, start, end: end - 1, highWaterMark: Math.min(MB, end - start) });
    }
    try {
      if (changed) throw new ObjectChanged(uri);
      const bytes = Buffer.allocUnsafe(Math.max(end - start, 0));
      const length = readSync(fd, bytes, 0, bytes.length, start);
      return Readable.from(length > 0 ? [bytes.subarray(0, length)] : [], { objectMode: false });
    } finally {
      closeSync(fd);
    }
  }

  async write(uri: string, body: Body): Promise<void> {
    await withDraft(uri, async (draft) => {
      if (typeof body === 'string' || body instanceof Uint8Array) writeFileSync(draft, body);
      else await link(body.file, draft).catch(() => copyFile(body.file, draft));
      renameSync(draft, uri);
    });
  }

  claim(uri: string, body: string): Promise<boolean> {
    return withDraft(uri, async (draft) => {
      writeFileSync(draft, body);
      try {
        // Unlike a rename, a link never replaces its target; unlike an exclusive open, it shows no partial content.
        linkSync(draft, uri);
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
      renameSync(draft, to);
    });
  }

  async remove(uris: readonly string[]): Promise<void> {
    await Promise.all(uris.map((uri) => rm(uri, { force: true })));
  }

  localPath(uri: string): string | undefined {
    return uri;
  }
}

function readFolder(folder: string, prefix: string): { name: string; stats: Stats | undefined }[] {
  const names = unlessMissing(() => readdirSync(folder)) ?? [];
  return names
    .filter((name) => name.startsWith(prefix) && !name.startsWith(DRAFT_PREFIX))
    .map((name) => ({ name, stats: statSync(join(folder, name), { throwIfNoEntry: false }) }));
}

async function* walk(folder: string, ancestors: readonly number[], prefix = ''): AsyncIterable<StoredObject> {
  for (const { name, stats } of readFolder(folder, prefix)) {
    const path = join(folder, name);
    if (stats?.isFile()) yield describe(path, stats);
    // A symbolic link may lead back to a folder that is being walked.
    else if (stats?.isDirectory() && !ancestors.includes(stats.ino)) yield* walk(path, [...ancestors, stats.ino]);
  }
}

async function withDraft<T>(uri: string, use: (draft: string) => Promise<T>): Promise<T> {
  mkdirSync(dirname(uri), { recursive: true });
  const draft = join(dirname(uri), DRAFT_PREFIX + randomUUID());
  try {
    return await use(draft);
  } finally {
    if (existsSync(draft)) unlinkSync(draft);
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

function unlessMissing<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}
