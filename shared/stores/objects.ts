import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { ObjectMissing } from './errors.ts';
import type { ReadOptions, Store, StoredObject } from './store.ts';

export function joinUri(folder: string, ...parts: readonly (string | number)[]): string {
  return [folder.replace(/\/+$/, ''), ...parts].join('/');
}

export async function listAll(store: Store, folder: string): Promise<StoredObject[]> {
  const objects: StoredObject[] = [];
  for await (const object of store.list(folder)) objects.push(object);
  return objects;
}

export async function readBytes(store: Store, uri: string, options?: ReadOptions): Promise<Buffer> {
  return Buffer.concat(await (await store.read(uri, options)).toArray());
}

export async function download(store: Store, uri: string, file: string, options?: ReadOptions): Promise<void> {
  await pipeline(await store.read(uri, options), createWriteStream(file));
}

/** For objects that Pintail wrote itself. Gives undefined when there is none. */
export async function readJson<T>(store: Store, uri: string): Promise<T | undefined> {
  try {
    return JSON.parse((await readBytes(store, uri)).toString()) as T;
  } catch (error) {
    if (error instanceof ObjectMissing) return undefined;
    throw error;
  }
}

/** Stores `value` unless the object exists already, and returns whichever value is stored. */
export async function agreeOn<T>(store: Store, uri: string, value: T): Promise<T> {
  if (await store.claim(uri, JSON.stringify(value))) return value;
  return JSON.parse((await readBytes(store, uri)).toString()) as T;
}
