import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import {
  DeleteObjectsCommand,
  HeadObjectCommand,
  PutObjectCommand,
  type S3Client,
  type S3ClientConfig,
} from '@aws-sdk/client-s3';
import { MB } from '../bytes.ts';
import { AccessDenied, KeyDenied, ObjectChanged, ObjectMissing } from './errors.ts';
import { backOff, MAX_TRIES } from './s3/backoff.ts';
import { Clients } from './s3/clients.ts';
import { statusOf } from './s3/errors.ts';
import { listLevel, listObjects, listsAsMissing } from './s3/list.ts';
import { readObject, versionOf } from './s3/read.ts';
import { type Location, parseS3Uri } from './s3/uri.ts';
import { copyObject, uploadFile } from './s3/write.ts';
import type { Body, ListOptions, ReadOptions, Store, StoredObject, Subfolder } from './store.ts';

const KEYS_PER_DELETE = 1000;
/** A copied part never passes through memory, so it can be larger than an uploaded one. */
const UPLOADED_PARTS_PER_COPIED_PART = 16;

type Signing = Pick<ReadOptions, 'unsigned'>;

/** S3 as a store. URIs are `s3://bucket/key`, and anything else is refused. */
export class S3Store implements Store {
  readonly #clients: Clients;
  readonly #partBytes: number;

  constructor({ partBytes = 16 * MB, ...config }: S3ClientConfig & { readonly partBytes?: number } = {}) {
    this.#clients = new Clients(config);
    this.#partBytes = partBytes;
  }

  list(...args: Parameters<Store['list']>): AsyncIterable<StoredObject> {
    return listObjects(this.#clients, ...args);
  }

  listLevel(folder: string, options?: ListOptions): AsyncIterable<StoredObject | Subfolder> {
    return listLevel(this.#clients, folder, options);
  }

  async stat(uri: string, { unsigned }: Signing = {}): Promise<StoredObject | undefined> {
    const { Key } = parseS3Uri(uri);
    if (Key === '' || Key.endsWith('/')) return undefined;
    try {
      const head = await this.#clients.call({ uri, access: 'read', unsigned }, (s3, at) =>
        s3.send(new HeadObjectCommand(at)),
      );
      return { uri, size: head.ContentLength ?? 0, version: versionOf(head.ETag) };
    } catch (error) {
      if (await this.#meansMissing(error, uri, unsigned)) return undefined;
      throw error;
    }
  }

  async read(uri: string, options: ReadOptions = {}): Promise<Readable> {
    const { range, version } = options;
    if (!range || range.start < range.end) {
      return readObject(this.#clients, uri, options).catch(async (error) => {
        throw (await this.#meansMissing(error, uri, options.unsigned)) ? new ObjectMissing(uri) : error;
      });
    }
    // HTTP has no empty range: S3 would send the whole object.
    const found = await this.stat(uri, options);
    if (!found) throw new ObjectMissing(uri);
    if (version !== undefined && found.version !== version) throw new ObjectChanged(uri);
    return Readable.from([]);
  }

  async write(uri: string, body: Body): Promise<void> {
    await this.#change(uri, async (s3, at) => {
      if (typeof body !== 'string' && 'file' in body) await uploadFile(s3, at, body.file, this.#partBytes);
      else await s3.send(new PutObjectCommand({ ...at, Body: typeof body === 'string' ? Buffer.from(body) : body }));
    });
  }

  claim(uri: string, body: string): Promise<boolean> {
    const claim = randomUUID();
    return this.#change(uri, async (s3, at) => {
      try {
        await s3.send(new PutObjectCommand({ ...at, Body: Buffer.from(body), IfNoneMatch: '*', Metadata: { claim } }));
        return true;
      } catch (error) {
        if (statusOf(error) !== 412) throw error;
        // The object in the way may be our own, from a try whose answer was lost.
        return (await s3.send(new HeadObjectCommand(at))).Metadata?.claim === claim;
      }
    });
  }

  async copy(from: string, to: string, bytes = Number.POSITIVE_INFINITY): Promise<void> {
    const partBytes = this.#partBytes * UPLOADED_PARTS_PER_COPIED_PART;
    // Only a copy in parts needs the exact size and the version.
    const source = bytes <= partBytes ? { uri: from, size: bytes, version: '' } : await this.stat(from);
    if (!source) throw new ObjectMissing(from);
    await this.#change(to, (s3, at) => copyObject(s3, at, source, partBytes)).catch((error) => {
      throw error instanceof ObjectMissing ? new ObjectMissing(from) : error;
    });
  }

  async remove(uris: readonly string[]): Promise<void> {
    const locations = uris.map(parseS3Uri);
    for (const Bucket of new Set(locations.map((at) => at.Bucket))) {
      const keys = locations.filter((at) => at.Bucket === Bucket).map(({ Key }) => ({ Key }));
      for (let start = 0; start < keys.length; start += KEYS_PER_DELETE) {
        const Objects = keys.slice(start, start + KEYS_PER_DELETE);
        await this.#change(`s3://${Bucket}/${Objects[0]?.Key}`, (s3) => deleteObjects(s3, Bucket, Objects));
      }
    }
  }

  localPath(): undefined {
    return undefined;
  }

  /** S3 answers 403 for a missing key to those who may list only a prefix, and not the whole bucket. */
  async #meansMissing(error: unknown, uri: string, unsigned: boolean | undefined): Promise<boolean> {
    if (!(error instanceof AccessDenied) || error instanceof KeyDenied) return error instanceof ObjectMissing;
    // If the listing is refused too, the first refusal is the one to report.
    return listsAsMissing(this.#clients, uri, unsigned).catch((refusal) => {
      if (refusal instanceof AccessDenied) return false;
      throw refusal;
    });
  }

  /**
   * Retries what the SDK does not. 409 means that another write to the key was under way, and `NoSuchUpload` that an
   * upload was completed by a try whose answer was lost.
   */
  async #change<T>(uri: string, send: (client: S3Client, at: Location) => Promise<T>): Promise<T> {
    for (let tries = 1; ; tries++) {
      try {
        return await this.#clients.call({ uri, access: 'write' }, send);
      } catch (error) {
        const isTransient = statusOf(error) === 409 || (error as Error).name === 'NoSuchUpload';
        if (!isTransient || tries === MAX_TRIES) throw error;
        await backOff(tries);
      }
    }
  }
}

async function deleteObjects(client: S3Client, Bucket: string, Objects: { Key: string }[]): Promise<void> {
  for (let tries = 1; ; tries++) {
    // S3 answers 200, and lists in the body the keys that it could not delete.
    const { Errors } = await client.send(new DeleteObjectsCommand({ Bucket, Delete: { Objects, Quiet: true } }));
    const failed = Errors?.[0];
    if (!failed) return;
    const denied = failed.Code === 'AccessDenied';
    if (denied || tries === MAX_TRIES) {
      const error = new Error(`s3://${Bucket}/${failed.Key} was not removed: ${failed.Message}`);
      throw Object.assign(error, { $metadata: { httpStatusCode: denied ? 403 : 500 } });
    }
    await backOff(tries);
  }
}
