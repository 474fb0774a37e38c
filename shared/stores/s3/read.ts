import { Readable } from 'node:stream';
import { GetObjectCommand } from '@aws-sdk/client-s3';
import { PintailError } from '../../errors.ts';
import { ObjectChanged } from '../errors.ts';
import type { ReadOptions } from '../store.ts';
import { backOff, MAX_TRIES } from './backoff.ts';
import type { Clients } from './clients.ts';

interface Answer {
  readonly body: Readable;
  readonly length: number;
  readonly version: string | undefined;
}

/** Streams an object. When a body is cut short, it asks for the rest of the same version. */
export async function readObject(clients: Clients, uri: string, options: ReadOptions): Promise<Readable> {
  const get = ({ range, version, unsigned }: ReadOptions): Promise<Answer> =>
    clients.call({ uri, access: 'read', unsigned }, async (client, at) => {
      const Range = range && `bytes=${range.start}-${range.end - 1}`;
      const answer = await client.send(new GetObjectCommand({ ...at, Range, IfMatch: version && `"${version}"` }));
      return { body: answer.Body as Readable, length: answer.ContentLength ?? 0, version: versionOf(answer.ETag) };
    });

  const first = await get(options);
  let answer = first;
  let position = options.range?.start ?? 0;
  const end = position + first.length;

  async function* chunks(): AsyncIterable<Buffer> {
    for (let failures = 0; ; ) {
      const from = position;
      let fault: unknown;
      try {
        for await (const chunk of answer.body) {
          position += chunk.length;
          yield chunk;
        }
      } catch (error) {
        // With every byte in hand, this is a checksum that does not match, and nothing is left to ask for.
        if (position >= end || error instanceof PintailError) throw error;
        fault = error;
      }
      if (position >= end) return;
      failures = position > from ? 0 : failures + 1;
      if (failures >= MAX_TRIES) throw new Error(`${uri} keeps being cut short at byte ${position}.`, { cause: fault });
      await backOff(failures);
      answer = await get({ ...options, range: { start: position, end }, version: first.version });
      if (answer.version !== first.version) throw new ObjectChanged(uri);
    }
  }

  // A body that fails before anyone reads it must not crash the process; reading it still sees the fault.
  first.body.on('error', () => {});
  return Readable.from(chunks(), { objectMode: false }).once('close', () => answer.body.destroy());
}

/** Listings and headers quote an ETag; events do not. */
export function versionOf(etag: string | undefined): string {
  return etag?.replaceAll('"', '') ?? '';
}
