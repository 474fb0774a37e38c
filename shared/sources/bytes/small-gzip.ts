import { constants, createGunzip, type Gunzip } from 'node:zlib';
import { MB } from '../../bytes.ts';
import { lend } from './chunks.ts';
import { compressionOf } from './signatures.ts';

const LARGEST_CONTENT_BYTES = 2 * MB;
const SMALLEST_GZIP_BYTES = 18;

/** What Node's own `gunzipSync` drives. It is not documented, so an unexpected result sends the file to the stream. */
interface Engine extends Gunzip {
  reset?(): void;
  readonly _writeState?: Uint32Array;
  readonly _handle?: { writeSync?(flush: number, ...buffers: (Buffer | number)[]): void };
}

/**
 * Unpacks small gzip files into one buffer. Node's public functions give each file new memory, and over thousands of
 * files, touching and collecting it takes several times as long as unpacking does.
 */
export class SmallGunzip {
  #engine: Engine | undefined;
  #output: Buffer | undefined;

  /** A lent buffer. Undefined for what is not gzip, is large, has several members or is damaged: those are streamed. */
  unpack(bytes: Buffer): Buffer | undefined {
    if (bytes.length < SMALLEST_GZIP_BYTES || compressionOf(bytes) !== 'gzip') return undefined;
    const size = bytes.readUInt32LE(bytes.length - 4);
    if (size >= LARGEST_CONTENT_BYTES) return undefined;
    this.#output ??= lend(LARGEST_CONTENT_BYTES);
    this.#engine ??= createGunzip().on('error', () => {});
    const [engine, output] = [this.#engine, this.#output];
    try {
      engine.reset?.();
      engine._handle?.writeSync?.(constants.Z_FINISH, bytes, 0, bytes.length, output, 0, output.length);
      const [unused, unread] = engine._writeState ?? [];
      if (!engine.destroyed && unread === 0 && unused === output.length - size) return output.subarray(0, size);
    } catch {
      // The stream will tell what is wrong, if anything is.
    }
    this.close();
    return undefined;
  }

  close(): void {
    this.#engine?.destroy();
    this.#engine = undefined;
  }
}
