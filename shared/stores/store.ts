import type { Readable } from 'node:stream';

export interface StoredObject {
  /** An absolute path, or `s3://bucket/key` with the key as it is, unescaped. */
  readonly uri: string;
  readonly size: number;
  /** Changes whenever the content does. */
  readonly version: string;
}

export interface ByteRange {
  readonly start: number;
  /** Exclusive. */
  readonly end: number;
}

export interface ReadOptions {
  readonly range?: ByteRange;
  /** Fail with `ObjectChanged` unless the object still has this version. */
  readonly version?: string;
  /** Send no credentials, as a public bucket allows. */
  readonly unsigned?: boolean;
}

export interface ListOptions extends Pick<ReadOptions, 'unsigned'> {
  /** Only the files and subfolders whose names begin with this. */
  readonly prefix?: string;
  /** The paths that sort before this one are not needed, and a store may skip them. */
  readonly after?: string;
}

export interface Subfolder {
  readonly name: string;
}

export type Body = string | Uint8Array | { readonly file: string };

/** Objects named by URI. A write is atomic: a reader sees all of the old object or all of the new one. */
export interface Store {
  /**
   * Every object at any depth below a folder, in no set order. A missing folder is empty. `subfolders` keeps to those
   * named. S3 is read in one pass from the first of them to the last, so they should be neighbours.
   */
  list(
    folder: string,
    options?: ListOptions & { readonly subfolders?: readonly string[] },
  ): AsyncIterable<StoredObject>;
  /** What lies directly in a folder, in no set order. */
  listLevel(folder: string, options?: ListOptions): AsyncIterable<StoredObject | Subfolder>;
  stat(uri: string, options?: Pick<ReadOptions, 'unsigned'>): Promise<StoredObject | undefined>;
  /** Rejects with `ObjectMissing`. The stream yields every byte asked for, or fails. */
  read(uri: string, options?: ReadOptions): Promise<Readable>;
  /** A `file` body may be linked into place, so it must not be changed afterwards. */
  write(uri: string, body: Body): Promise<void>;
  /** Writes only if nothing is there yet, and tells whether it did. */
  claim(uri: string, body: string): Promise<boolean>;
  /** `bytes`, the object's size if it is known, saves a request. */
  copy(from: string, to: string, bytes?: number): Promise<void>;
  /** Objects that are already gone are no error. */
  remove(uris: readonly string[]): Promise<void>;
  /** The path at which DuckDB can read the object in place, if there is one. */
  localPath(uri: string): string | undefined;
}
